import { plural } from '../text.ts';

export function render(main) {
  main.innerHTML = '<textarea aria-label="Text"></textarea><output></output>';
  const worker = new Worker(new URL('../count.worker.js', import.meta.url), { type: 'module' });
  worker.addEventListener('message', ({ data }) => {
    main.querySelector('output').value = `${plural(data.words, 'word')}, ${plural(data.minutes, 'minute')}`;
  });
  main.querySelector('textarea').addEventListener('input', ({ target }) => worker.postMessage(target.value));
}
