import { TITLE_LENGTH } from '../constants.js';
import { NoteStore } from '../store.js';
import { plural, truncate } from '../text.ts';
import styles from './notes.module.css';

const store = new NoteStore();

export function render(main) {
  main.innerHTML = `<h1>${plural(store.notes.length, 'note')}</h1><ul></ul>
    <input aria-label="Title"><button id="add">Add</button><button id="clear">Clear</button>`;
  main.querySelector('ul').append(...store.notes.map(itemOf));
  main.querySelector('#add').addEventListener('click', () => {
    store.add(main.querySelector('input').value.trim());
    render(main);
  });
  main.querySelector('#clear').addEventListener('click', () => {
    store.clear();
    render(main);
  });
}

function itemOf({ title }) {
  const item = document.createElement('li');
  item.className = styles.note;
  item.textContent = truncate(title, TITLE_LENGTH);
  return item;
}
