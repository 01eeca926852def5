import type { Project, Run } from '../../contract/run.js';
import { say } from '../../shared/terminal.js';
import { readStack, type Stack } from '../compose/stack.js';
import type { Engine } from '../engine/client.js';
import { findEngine } from '../engine/find.js';
import { createNetwork, listLabelled, type Resource, removeAll } from '../engine/resources.js';
import { isOrphan, LABEL, projectId } from '../labels.js';
import { exclusively } from '../lock.js';
import { createOwner, type Owner, startWatchdog } from '../owner.js';
import { type Current, keptAmong, stillCurrent, withDependencies } from './kept.js';
import { STACK } from './progress.js';
import type { AllRunning } from './running.js';
import { resolvePaths } from './sources.js';

interface Options extends Pick<Run, 'signal' | 'defer'> {
  /** This is `pwlabs up`. */
  up?: boolean;
  scratchDir?: string;
  stack?: Stack | undefined;
}

/** With what is kept and is used as it is. */
interface Plan extends Current {
  network?: string;
  /** The containers that outlive this command, the stack among them, and why they do. */
  keep: Set<string>;
  reason?: 'up' | 'reuse';
}

/**
 * Makes the Compose stack and every declared container run. Those that are kept and current are used as they are. What has to be started
 * is kept where the project is up, or the declaration says `reuse`; the rest is removed by a deferred undo.
 */
export async function provideContainers(project: Project, given: Omit<Options, 'stack'>): Promise<AllRunning> {
  // Once Playwright runs, it removes the scratch folder of a killed pwlabs. Until then no other process would.
  const dismiss = startWatchdog({ files: given.scratchDir ? [given.scratchDir] : [] });
  given.defer('dismiss the watchdog', dismiss);
  const running = await provide(project, given);
  void dismiss();
  return running;
}

async function provide(project: Project, { signal, defer, up }: Options): Promise<AllRunning> {
  const engine = await findEngine();
  const options = { signal, defer, up, stack: await readStack(engine, project, signal) };
  const id = projectId(project.dir);
  const keepsAny =
    up ||
    Object.values(project.config.containers).some(({ reuse }) => reuse) ||
    (await withoutOrphans(engine, id)).some(
      ({ labels }) => labels[LABEL.keep] && (labels[LABEL.name] || labels[LABEL.stack]),
    );
  if (!keepsAny) return startMissing(engine, project, { running: {}, hasStack: false, keep: new Set() }, options);

  // Two commands must not both start a kept container, nor one use it while the other is still setting it up.
  const notice = setTimeout(say, 1000, 'waiting for another pwlabs command that is starting the containers.').unref();
  return exclusively(`kept ${id}`, signal, async () => {
    clearTimeout(notice);
    const plan = await reviewKept(engine, project, keptAmong(await withoutOrphans(engine, id)), options);
    return startMissing(engine, project, plan, options);
  });
}

/** Removes a project's orphans, which may hold a fixed port or name. Gives the rest of its resources. */
async function withoutOrphans(engine: Engine, project: string): Promise<Resource[]> {
  const resources = await listLabelled(engine, LABEL.project, project);
  const orphans = resources.filter((resource) => isOrphan(resource, project));
  await removeAll(engine, orphans);
  return resources.filter((resource) => !orphans.includes(resource));
}

/** Decides what is kept and serves, and removes what does not. */
async function reviewKept(engine: Engine, project: Project, kept: Resource[], { up, stack }: Options): Promise<Plan> {
  const { containers } = project.config;
  const declared = Object.keys(containers);
  const nameOf = ({ labels }: Resource): string => labels[LABEL.name] ?? '';
  const ofStack = kept.filter(({ labels }) => labels[LABEL.stack]);
  const others = kept.filter((resource) => !ofStack.includes(resource));
  const present = others.filter(({ kind }) => kind === 'container');
  const network = others.find(({ kind }) => kind === 'network')?.name;
  const isUp = up || [...present, ...ofStack].some(({ labels }) => labels[LABEL.keep] === 'up');
  const keep = withDependencies(isUp ? declared : declared.filter((name) => containers[name]?.reuse), containers);
  if (stack && (isUp || [...keep].some((name) => containers[name]?.service))) keep.add(STACK);

  const wanted = [
    ...present.filter((container) => keep.has(nameOf(container))),
    ...ofStack.filter(({ labels }) => keep.has(STACK) && labels[LABEL.stack] === stack?.fingerprint),
  ];
  const { running, hasStack } = await stillCurrent(engine, project, network ? wanted : []);
  // What is no longer declared may be another config's, so only `up` removes it.
  const outdated = present
    .filter((container) => running[nameOf(container)]?.id !== container.id)
    .filter((container) => up || declared.includes(nameOf(container)));
  const oldStack = !hasStack && (up || stack) ? ofStack : [];
  const reused = [...(hasStack ? [STACK] : []), ...declared.filter((name) => Object.hasOwn(running, name))];
  const removed = [...(oldStack.length > 0 ? [STACK] : []), ...outdated.map(nameOf)];
  if (reused.length > 0) say(`already running: ${reused.join(', ')}`);
  if (removed.length > 0) say(`removing what has changed or stopped: ${removed.join(', ')}`);
  await removeAll(engine, [...oldStack, ...outdated]);
  return { running, hasStack, network, keep, reason: isUp ? 'up' : 'reuse' };
}

async function startMissing(engine: Engine, project: Project, plan: Plan, options: Options): Promise<AllRunning> {
  const { config, dir } = project;
  const { running, keep } = plan;
  const { signal, defer } = options;
  const entries = Object.entries(config.containers).filter(([name]) => !Object.hasOwn(running, name));
  const stack = plan.hasStack ? undefined : options.stack;
  if (entries.length === 0 && !stack) return running;
  const declarations = Object.fromEntries(entries.map(([name, given]) => [name, resolvePaths(name, given, dir)]));
  const { startAll } = await import('./start-all.js');

  // What is to be kept has an owner too, until all is ready: a half-started container must not stay.
  let keeper: Owner | undefined;
  let owner: Owner | undefined;
  defer('remove the containers that were to be kept', () => keeper?.dispose());
  defer('remove the containers', () => owner?.dispose());
  const labelsOf = (isKept: boolean): Record<string, string> => {
    if (isKept) keeper ??= createOwner(engine, dir, { keep: plan.reason });
    else owner ??= createOwner(engine, dir);
    return { ...(isKept ? keeper : owner)?.labels };
  };

  const network = plan.network ?? (await createNetwork(engine, labelsOf(keep.size > 0))).name;
  const labelsFor = (name: string): Record<string, string> => labelsOf(keep.has(name));
  const started = await startAll({ engine, declarations, stack, network, labelsFor, signal });
  await keeper?.release();
  keeper = undefined;
  return { ...running, ...started };
}
