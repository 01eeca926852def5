import { readFile } from 'node:fs/promises';
import path from 'node:path';

export function readContent(name) {
  return readFile(path.join(process.cwd(), 'content', `${name}.txt`), 'utf8');
}
