import path from 'node:path';
import { escapeRegExp } from '../shared/text.js';
import { isSource } from './resolve-import.js';
import { type ProjectFiles, realPathOf } from './test-files.js';

/** Stands for a token whose value depends on the test or on the machine. No path holds it. */
const UNKNOWN = '\0';

/** Pairs each of `files` that lies where a project keeps a spec's snapshots with that spec. */
export function snapshotsAmong(
  files: readonly string[],
  project: ProjectFiles,
  configDir: string,
): { file: string; spec: string }[] {
  const [testDir, snapshotDir] = [realPathOf(project.testDir), realPathOf(project.snapshotDir)];
  return project.snapshotTemplates.flatMap((template) => {
    // Snapshots that share a folder with code are told from it by their kind.
    const candidates = /\{.?testFile(Name|Path)\}/.test(template) ? files : files.filter((file) => !isSource(file));
    if (candidates.length === 0) return [];
    return project.files.flatMap((spec) => {
      const testFilePath = spec.slice(testDir.length + 1);
      const { dir: testFileDir, base: testFileName, name: testFileBaseName } = path.parse(testFilePath);
      const known: Record<string, string> = {
        testDir,
        snapshotDir,
        testFilePath,
        testFileDir,
        testFileName,
        testFileBaseName,
      };
      const filled = template.replace(/\{(\W)?(\w+)\}/g, (_, lead = '', token) =>
        Object.hasOwn(known, token) ? lead + known[token] : UNKNOWN,
      );
      const parts = path.resolve(configDir, filled).split(UNKNOWN);
      const near = candidates.filter((file) => file.startsWith(parts[0] ?? ''));
      if (near.length === 0) return [];
      // A folder that is named after an empty token, such as a nameless project, is left out of the path.
      const source = parts
        .map(escapeRegExp)
        .join('.*')
        .replace(/(?<=[\\/]\.\*)(?:\/|\\\\)/g, '(?<=[\\\\/])');
      const pattern = new RegExp(`^${source.replace(/(\.\*)+/g, '.*')}$`, 's');
      return near.filter((file) => pattern.test(file)).map((file) => ({ file, spec }));
    });
  });
}
