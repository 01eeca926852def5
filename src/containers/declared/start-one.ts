import { createReadStream } from 'node:fs';
import type { GenericContainer } from 'testcontainers';
import { pause } from '../../shared/abortable.js';
import { isPwlabsError, messageOf, PwlabsError } from '../../shared/errors.js';
import { formatDuration } from '../../shared/text.js';
import type { Engine } from '../engine/client.js';
import { type Inspection, inspectContainer, isOneOff, whenExited } from '../engine/inspect.js';
import { exec, withoutSecrets } from '../engine/output.js';
import { buildImage } from '../images/build.js';
import { ensureImage } from '../images/pull.js';
import { LABEL } from '../labels.js';
import { containerFailure, lastLines } from '../start/failures.js';
import { engineHost, launch } from '../start/launch.js';
import { applyOptions, type ContainerOptions } from '../start/options.js';
import { insidesOf, testcontainers } from '../start/testcontainers.js';
import type { Declaration } from './declaration.js';
import type { Phase } from './progress.js';
import { lackOfJob, waitUntilReady } from './readiness.js';
import { describeRunning, type Running } from './running.js';
import { fingerprintOf } from './sources.js';

const DEFAULT_TIMEOUT_MS = 60_000;
const RESTART_POLL_MS = 100;

/** What a container and the Compose stack are both started with. */
export interface Setting {
  engine: Engine;
  network: string;
  /** Its owner's. */
  labels: Record<string, string>;
  signal: AbortSignal;
  onPhase(phase: Phase): void;
}

export interface Start extends Setting {
  name: string;
  /** With absolute paths. */
  declaration: Declaration;
  /** The containers of the Compose stack, once it is ready. */
  services: Promise<Inspection[]>;
  /** Resolves once all that it depends on is ready. Its image is fetched meanwhile. */
  whenDependenciesReady(): Promise<unknown>;
  /** It exited, which it may do after it was ready and while others are not. */
  onExit(failure: Error): void;
}

/** Takes a declared container from its image, or from the stack, to ready and set up. */
export async function startOne(start: Start): Promise<Running> {
  const { engine, name, declaration, signal, onPhase } = start;
  const { service, startupTimeout = DEFAULT_TIMEOUT_MS } = declaration;
  const subject = `container "${name}"`;
  const first = await (service ? takeService(start) : create(start, subject));
  const failure = (what: string, cure: string): Promise<Error> =>
    containerFailure(engine, first.Id, { subject, what, cure });
  whenExited(engine, first.Id, signal)
    .then(() => inspectContainer(engine, first.Id))
    .then(
      async (last) =>
        (last && service && isOneOff(last)) || start.onExit(await failure('stopped.', 'Check its command.')),
    )
    .catch(() => {});

  onPhase('waiting');
  const { inspection, lacking } = await whenReady(start, first, performance.now() + startupTimeout);
  if (lacking) {
    throw await failure(
      `was not ready${inspection.State.Status === 'exited' ? '' : ` after ${formatDuration(startupTimeout)}`}: ${lacking}.`,
      `Check containers.${name}.waitFor, or raise containers.${name}.startupTimeout.`,
    );
  }
  await runSetup(start, inspection).catch(async (error) => {
    if (signal.aborted || isPwlabsError(error)) throw error;
    throw await failure(`could not be set up: ${messageOf(error)}`, `Check containers.${name}.setup.`);
  });
  return describeRunning(declaration, inspection);
}

/** Waits for `waitFor`. A service may be a job that ends, or may restart until what it needs is up. */
async function whenReady(
  start: Start,
  inspection: Inspection,
  until: number,
): Promise<{ inspection: Inspection; lacking: string | undefined }> {
  const { engine, declaration, signal } = start;
  const { service, waitFor = {} } = declaration;
  const { StartedAt: startedAt } = inspection.State;
  const target = { engine, container: describeRunning(declaration, inspection), startedAt, signal };
  const lacking = await waitUntilReady(target, waitFor, Math.max(0, until - performance.now()));
  const now = lacking && service ? await inspectContainer(engine, inspection.Id) : undefined;
  if (now && isOneOff(now)) return { inspection: now, lacking: await lackOfJob(target, waitFor) };
  if (!now || (now.State.Status !== 'restarting' && now.State.StartedAt === startedAt)) return { inspection, lacking };
  if (performance.now() > until) return { inspection, lacking: 'it kept restarting' };
  await pause(RESTART_POLL_MS, signal);
  return whenReady(start, now, until);
}

async function takeService({
  name,
  declaration,
  services,
  whenDependenciesReady,
  onPhase,
}: Start): Promise<Inspection> {
  onPhase('queued');
  const found = (await services).find(({ Config }) => Config.Labels[LABEL.name] === name);
  if (!found) {
    throw new PwlabsError(`container "${name}" is the service "${declaration.service}", which Compose did not start.`, {
      cure: 'Add its profile to compose.profiles.',
    });
  }
  const [unpublished] = Object.entries(describeRunning(declaration, found).ports).find(([, port]) => !port) ?? [];
  if (unpublished && found.State.Status === 'running') {
    throw new PwlabsError(`container "${name}" cannot publish port ${unpublished}.`, {
      cure: `Remove its network_mode from the Compose file, or the port from containers.${name}.ports.`,
    });
  }
  await whenDependenciesReady();
  return found;
}

async function create(start: Start, subject: string): Promise<Inspection> {
  const { engine, name, declaration, signal, onPhase } = start;
  const labels = {
    ...start.labels,
    [LABEL.name]: name,
    [LABEL.declaration]: fingerprintOf(declaration),
    [LABEL.host]: await engineHost(engine),
  };
  const image = await provideImage(start);
  if (declaration.dependsOn?.length) onPhase('queued');
  await start.whenDependenciesReady();

  onPhase('starting');
  const started = await launch(configure(image, start), { engine, subject, labels, signal });
  const inspection = await inspectContainer(engine, started.getId());
  if (!inspection) throw new PwlabsError(`${subject} was removed while it was starting.`);
  return inspection;
}

async function provideImage({ engine, declaration, signal, onPhase }: Start): Promise<string> {
  const { image = '', build, platform, pullPolicy } = declaration;
  const options = { platform, alwaysPull: pullPolicy === 'always', signal, onPhase };
  if (build) return buildImage(engine, build, options);
  await ensureImage(engine, testcontainers().ImageName.fromString(image), options);
  return image;
}

function configure(imageName: string, { name, declaration, network }: Start): GenericContainer {
  const { image, build, service, dependsOn, waitFor, setup, exports, pullPolicy, reuse, ...rest } = declaration;
  const { networkMode = network, networkAliases = [], copyArchives, ...options } = rest;
  const { GenericContainer, Wait } = testcontainers();
  const container = new GenericContainer(imageName);
  applyOptions(container, {
    ...(options as ContainerOptions),
    networkMode,
    copyArchives: copyArchives?.map(({ tar, target }) => ({ tar: createReadStream(tar), target })),
    // A wait for nothing: `waitUntilReady` does the waiting.
    waitStrategy: Wait.forAll([]),
  });
  // `withNetworkAliases` would join the default bridge as well, which takes longer.
  if (!/^(host|none|bridge|default|container:.*)$/.test(networkMode)) {
    const EndpointsConfig = { [networkMode]: { Aliases: [name, ...networkAliases] } };
    insidesOf(container).createOpts.NetworkingConfig = { EndpointsConfig };
  }
  return container;
}

async function runSetup({ engine, name, declaration, signal, onPhase }: Start, container: Inspection): Promise<void> {
  if (declaration.setup?.length) onPhase('setting up');
  for (const [index, command] of (declaration.setup ?? []).entries()) {
    const { exitCode, output } = await exec(engine, container.Id, command, { signal });
    if (exitCode === 0) continue;
    throw new PwlabsError(`container "${name}" could not be set up: its command exited with code ${exitCode}.`, {
      details: lastLines(withoutSecrets(output, container)),
      cure: `Check containers.${name}.setup[${index}].`,
    });
  }
}
