import { readFileSync } from 'node:fs';
import { packagePath } from '../shared/system/paths.js';

export function template(name: string): string {
  return readFileSync(packagePath(`templates/${name}`), 'utf8');
}
