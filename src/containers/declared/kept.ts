import type { Project } from '../../contract/run.js';
import type { Engine } from '../engine/client.js';
import { inspectContainer, inspectImage } from '../engine/inspect.js';
import type { Resource } from '../engine/resources.js';
import { isKept, LABEL } from '../labels.js';
import type { Declarations } from './declaration.js';
import { type AllRunning, describeRunning } from './running.js';
import { fingerprintOf, resolvePaths } from './sources.js';

/** Of a project's resources, those that `pwlabs up` or a declaration's `reuse` left. */
export function keptAmong(resources: readonly Resource[]): Resource[] {
  return resources.filter(isKept).filter(({ kind, labels }) => kind === 'network' || labels[LABEL.name]);
}

/** The kept containers that still are what the config declares, as are all that they depend on. */
export async function stillCurrent(engine: Engine, project: Project, kept: readonly Resource[]): Promise<AllRunning> {
  const { containers } = project.config;
  const current: AllRunning = {};
  await Promise.all(
    Object.entries(containers).map(async ([name, declaration]) => {
      const found = kept.find(({ labels }) => labels[LABEL.name] === name);
      const container = found && (await inspectContainer(engine, found.id));
      if (container?.State.Status !== 'running') return;
      if (found?.labels[LABEL.declaration] !== fingerprintOf(resolvePaths(name, declaration, project.dir))) return;
      // A tag can have moved to a newer image.
      if ((await inspectImage(engine, container.Config.Image))?.Id !== container.Image) return;
      current[name] = describeRunning(declaration, container);
    }),
  );
  const isWhole = (name: string): boolean =>
    [...withDependencies([name], containers)].every((needed) => Object.hasOwn(current, needed));
  return Object.fromEntries(Object.entries(current).filter(([name]) => isWhole(name)));
}

export function withDependencies(names: readonly string[], declarations: Declarations): Set<string> {
  const all = new Set(names);
  for (const name of all) for (const dependency of declarations[name]?.dependsOn ?? []) all.add(dependency);
  return all;
}
