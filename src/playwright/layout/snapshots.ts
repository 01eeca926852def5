import path from 'node:path';
import { realPathOf } from '../../shared/system/files.js';
import { isSource } from '../../shared/system/paths.js';
import { escapeRegExp } from '../../shared/text.js';
import type { ProjectFiles } from './test-files.js';

// These stand for the tokens whose value depends on the test or on the machine. No path holds them.
const ANY_PATH = '\0';
const ANY_NAME = '\u0001';

/** Pairs each of `files` that lies where a project keeps a spec's snapshots with that spec. */
export function snapshotsAmong(
  files: readonly string[],
  project: ProjectFiles,
  configDir: string,
): { file: string; spec: string }[] {
  const [testDir, snapshotDir] = [realPathOf(project.testDir), realPathOf(project.snapshotDir)];
  return project.snapshotTemplates.flatMap((template) => {
    const words = template.split(/\{.*?\}|\.*[\\/]/);
    // Snapshots that share a folder with code are told from it by their kind.
    const mayBeCode = /\{.?testFile(Name|Path)\}/.test(template);
    const candidates = files.filter(
      (file) => words.every((word) => file.includes(word)) && (mayBeCode || !isSource(file)),
    );
    if (candidates.length === 0) return [];
    return project.files.flatMap((spec) => {
      const testFilePath = spec.slice(testDir.length + 1);
      const { dir: testFileDir, base: testFileName, name: testFileBaseName } = path.parse(testFilePath);
      const tokens = { testDir, snapshotDir, testFilePath, testFileDir, testFileName, testFileBaseName };
      const place = path.resolve(configDir, fill(template, { ...tokens, projectName: project.name && ANY_NAME }));
      const [start = ''] = place.replace(ANY_NAME, ANY_PATH).split(ANY_PATH);
      const near = candidates.filter((file) => file.startsWith(start));
      if (near.length === 0) return [];
      const source = escapeRegExp(place).replaceAll(ANY_PATH, '.*').replaceAll(ANY_NAME, '[^\\\\/]*');
      const pattern = new RegExp(`^${source}$`, 's');
      return near.filter((file) => pattern.test(file)).map((file) => ({ file, spec }));
    });
  });
}

/** A token may have one character before its name, which is left out where its value is empty. */
function fill(template: string, tokens: Record<string, string>): string {
  return template.replace(/\{(\W|_)?(\w+)\}/g, (_, lead = '', token) => {
    if (token === 'arg') return ANY_PATH;
    const value = tokens[token] ?? ANY_NAME;
    return value && (value === ANY_NAME && lead !== '/' ? value : lead + value);
  });
}
