import { WORDS_PER_MINUTE } from './constants.js';
import { wordsOf } from './text.ts';

addEventListener('message', ({ data }) => {
  const words = wordsOf(data).length;
  postMessage({ words, minutes: Math.ceil(words / WORDS_PER_MINUTE) });
});
