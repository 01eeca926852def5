import samples from './data/notes.json';

export class NoteStore {
  notes = [...samples];

  add(title) {
    this.notes.push({ title });
  }

  clear() {
    this.notes = [];
  }
}
