import type { Project, Run } from '../../shared/run.js';
import { say } from '../../shared/terminal.js';
import type { Engine } from '../engine/client.js';
import { findEngine } from '../engine/find.js';
import { createNetwork, listLabelled, removeAll } from '../engine/resources.js';
import { isOrphan, LABEL, projectId } from '../labels.js';
import type { Owner } from '../owner.js';
import { keptAmong, stillCurrent, withDependencies } from './kept.js';
import type { AllRunning } from './running.js';
import { resolvePaths } from './sources.js';

interface Options extends Pick<Run, 'signal' | 'defer'> {
  /** This is `pwlabs up`. */
  up?: boolean;
}

/**
 * Makes every declared container run. Those that are kept and current are used as they are. What has to be started
 * is kept where the project is up, or the declaration says `reuse`; the rest is removed by a deferred undo.
 */
export async function provideContainers(project: Project, options: Options): Promise<AllRunning> {
  const { containers } = project.config;
  const engine = await findEngine();
  const id = projectId(project.dir);
  const resources = await listLabelled(engine, LABEL.project, id);
  // An orphan may hold a fixed port or name.
  await removeAll(
    engine,
    resources.filter((resource) => isOrphan(resource, id)),
  );
  const isUp = options.up || resources.some(({ kind, labels }) => kind === 'container' && labels[LABEL.keep] === 'up');
  const reused = Object.keys(containers).filter((name) => containers[name]?.reuse);
  const keep = withDependencies(isUp ? Object.keys(containers) : reused, containers);
  const hasKept = keptAmong(resources).some(({ kind }) => kind === 'container');
  if (keep.size === 0 && !hasKept) return startMissing(engine, project, { ...options, running: {}, keep });

  // Two commands must not both start a kept container, nor one use it while the other is still setting it up.
  const { exclusively } = await import('../lock.js');
  return exclusively(`kept ${id}`, options.signal, async () => {
    const kept = keptAmong(await listLabelled(engine, LABEL.project, id));
    const network = kept.find(({ kind }) => kind === 'network')?.name;
    const wanted = kept.filter(({ labels }) => keep.has(labels[LABEL.name] ?? ''));
    const running = network ? await stillCurrent(engine, project, wanted) : {};
    const outdated = kept.filter(({ kind, id, labels }) => {
      const name = labels[LABEL.name] ?? '';
      // One that is no longer declared may be another config's, so only `up` removes it.
      return kind === 'container' && running[name]?.id !== id && (options.up || Object.hasOwn(containers, name));
    });
    const names = Object.keys(containers).filter((name) => Object.hasOwn(running, name));
    if (names.length > 0) say(`already running: ${names.join(', ')}`);
    if (outdated.length > 0) {
      say(`changed or stopped, so removed: ${outdated.map(({ labels }) => labels[LABEL.name]).join(', ')}`);
    }
    await removeAll(engine, outdated);
    return startMissing(engine, project, { ...options, running, network, keep, reason: isUp ? 'up' : 'reuse' });
  });
}

interface Missing extends Options {
  running: AllRunning;
  network?: string;
  /** The containers that outlive this command, and why they do. */
  keep: Set<string>;
  reason?: 'up' | 'reuse';
}

async function startMissing(engine: Engine, { config, dir }: Project, missing: Missing): Promise<AllRunning> {
  const { running, keep, reason = 'reuse', signal, defer } = missing;
  const entries = Object.entries(config.containers).filter(([name]) => !Object.hasOwn(running, name));
  if (entries.length === 0) return running;
  const declarations = Object.fromEntries(entries.map(([name, given]) => [name, resolvePaths(name, given, dir)]));
  const [{ createOwner }, { startAll }] = await Promise.all([import('../owner.js'), import('./start-all.js')]);

  // What is to be kept has an owner too, until all is ready: a half-started container must not stay.
  let keeper: Owner | undefined;
  let owner: Owner | undefined;
  defer('remove the containers that were to be kept', () => keeper?.dispose());
  defer('remove the containers', () => owner?.dispose());
  const labelsOf = (isKept: boolean): Record<string, string> => {
    if (isKept) keeper ??= createOwner(engine, dir);
    else owner ??= createOwner(engine, dir);
    return isKept ? { ...keeper?.labels, [LABEL.keep]: reason } : { ...owner?.labels };
  };

  const network = missing.network ?? (await createNetwork(engine, labelsOf(keep.size > 0))).name;
  const labelsFor = (name: string): Record<string, string> => labelsOf(keep.has(name));
  const started = await startAll({ engine, declarations, network, labelsFor, signal });
  await keeper?.release();
  keeper = undefined;
  return { ...running, ...started };
}
