import { readFileSync, statSync } from 'node:fs';
import { codeOf, messageOf, PwlabsError } from '../errors.js';
import { displayPath } from './paths.js';

const MEGABYTE = 1024 * 1024;

/** Reads a file that a person saved: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends. */
export function readText(file: string, maxMegabytes: number): string {
  const bytes = readBytes(file, maxMegabytes);
  const encoding = encodingOf(bytes);
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (text.includes('\0')) throw new Error('not text');
    return text.replace(/^\uFEFF+/, '').replace(/\r+\n|\r/g, '\n');
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split(/\r\n?|\n/);
    const line = lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1;
    throw new PwlabsError(`${displayPath(file)}:${line} is not UTF-8 or UTF-16 text.`, {
      cure: 'It may be in a legacy encoding such as Windows-1252, which cannot be told for sure. Save it as UTF-8.',
    });
  }
}

function readBytes(file: string, maxMegabytes: number): Buffer {
  let problem: string;
  try {
    const stats = statSync(file);
    if (!stats.isFile()) problem = 'it is not a file';
    else if (stats.size > maxMegabytes * MEGABYTE) problem = `it is over the limit of ${maxMegabytes} MB`;
    else return readFileSync(file);
  } catch (error) {
    problem = codeOf(error) === 'ENOENT' ? 'it does not exist' : messageOf(error);
  }
  throw new PwlabsError(`cannot read ${displayPath(file)}: ${problem}.`, {
    cure: 'Check that this is the file you meant.',
  });
}

/** With no mark, UTF-16 shows in the zero byte of the first character, which in these files is ASCII. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
