export const APP_NAME = 'Notebook';
export const TITLE_LENGTH = 12;
export const WORDS_PER_MINUTE = 2;
