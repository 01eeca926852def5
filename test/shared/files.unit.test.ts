import { mkdtempSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, inject, test, vi } from 'vitest';
import { writeFileAtomic } from '../../src/shared/system/files.js';

// Only Windows refuses a rename in this way.
vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
const refuse = () => {
  throw Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
};

test('a file that is in use is replaced once it is free, and one that never is stays whole', () => {
  const dir = mkdtempSync(path.join(inject('sandbox'), 'files-'));
  const file = path.join(dir, 'a');
  renameSync.mockImplementationOnce(refuse).mockImplementationOnce(refuse);
  writeFileAtomic(file, 'first');
  renameSync.mockImplementation(refuse);
  expect(() => writeFileAtomic(file, 'second')).toThrow('not permitted');
  expect([readdirSync(dir), readFileSync(file, 'utf8')]).toEqual([['a'], 'first']);
});
