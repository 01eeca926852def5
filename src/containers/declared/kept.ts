import type { Project } from '../../contract/run.js';
import { isStillUp, servicesAmong } from '../compose/services.js';
import type { Engine } from '../engine/client.js';
import { inspectContainer, inspectImage } from '../engine/inspect.js';
import type { Resource } from '../engine/resources.js';
import { isKept, LABEL } from '../labels.js';
import type { Declarations } from './declaration.js';
import { type AllRunning, describeRunning } from './running.js';
import { fingerprintOf, resolvePaths } from './sources.js';

/** Of a project's resources, those that `pwlabs up` or a declaration's `reuse` left. */
export function keptAmong(resources: readonly Resource[]): Resource[] {
  return resources
    .filter(isKept)
    .filter(({ kind, labels }) => kind === 'network' || labels[LABEL.name] || labels[LABEL.stack]);
}

export interface Current {
  running: AllRunning;
  /** Whether the kept Compose stack serves. It does so as a whole, or not at all. */
  hasStack: boolean;
}

/** What is kept and still is what the config declares, as is all that it depends on. */
export async function stillCurrent(engine: Engine, project: Project, kept: readonly Resource[]): Promise<Current> {
  const { containers } = project.config;
  const services = await servicesAmong(engine, kept);
  const current: AllRunning = {};
  await Promise.all(
    Object.entries(containers).map(async ([name, declaration]) => {
      if (declaration.service) {
        const container = services.find(({ Config }) => Config.Labels[LABEL.name] === name);
        if (container) current[name] = describeRunning(declaration, container);
        return;
      }
      const found = kept.find(({ labels }) => labels[LABEL.name] === name);
      const container = found && (await inspectContainer(engine, found.id));
      if (container?.State.Status !== 'running') return;
      if (found?.labels[LABEL.declaration] !== fingerprintOf(resolvePaths(name, declaration, project.dir))) return;
      // A tag can have moved to a newer image.
      if ((await inspectImage(engine, container.Config.Image))?.Id !== container.Image) return;
      current[name] = describeRunning(declaration, container);
    }),
  );
  const hasStack = isStillUp(services) && servicesIn(containers).every((name) => Object.hasOwn(current, name));
  const serves = (name: string): boolean => Object.hasOwn(current, name) && (hasStack || !containers[name]?.service);
  const isWhole = (name: string): boolean => [...withDependencies([name], containers)].every(serves);
  return { running: Object.fromEntries(Object.entries(current).filter(([name]) => isWhole(name))), hasStack };
}

/** The containers and all that they need. One service needs the whole stack. */
export function withDependencies(names: readonly string[], declarations: Declarations): Set<string> {
  const all = new Set(names);
  for (const name of all) {
    const { dependsOn = [], service } = declarations[name] ?? {};
    for (const dependency of service ? servicesIn(declarations) : dependsOn) all.add(dependency);
  }
  return all;
}

function servicesIn(declarations: Declarations): string[] {
  return Object.keys(declarations).filter((name) => declarations[name]?.service);
}
