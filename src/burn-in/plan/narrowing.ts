import type { Narrowing } from '../../contract/tests.js';
import type { ProjectFiles } from '../../playwright/layout/test-files.js';
import type { SelectedSpec } from '../../selection/select.js';
import { realPathOf } from '../../shared/system/files.js';

/** What each project runs: its selected specs, or all its files where it sets up a project that has some. */
export function narrowingFor(projects: readonly ProjectFiles[], specs: readonly SelectedSpec[]): Narrowing {
  const selected = new Map(specs.map((spec) => [spec.file, spec]));
  const running = projects.filter(({ role, files }) => role === 'specs' && files.some((file) => selected.has(file)));
  const own = running.map(({ name, testDir, files }): Narrowing[number] => {
    const real = realPathOf(testDir);
    const toRun = files.flatMap((file) => selected.get(file) ?? []);
    return [name, toRun.map(({ file, tests }) => ({ file: testDir + file.slice(real.length), tests }))];
  });
  return [...own, ...running.flatMap(({ setups }) => setups.map(({ name }): Narrowing[number] => [name, 'all']))];
}
