// BuildKit takes its files and credentials from a session with the client, so the user's own `docker` does the build.
import { programsOnPath, runProgram } from '../../shared/system/programs.js';
import { engineVariables } from '../engine/addresses.js';
import type { Engine } from '../engine/client.js';
import type { Builder, BuildJob } from './builder.js';

/** From this version on, Docker's client needs the buildx plugin for BuildKit. */
const NEEDS_BUILDX = 23;

/** Builds with the first `docker` on PATH that has BuildKit. Undefined where there is none, or it is turned off. */
export async function findBuildKit(engine: Engine): Promise<Builder | undefined> {
  if (/^(0|f|false)$/i.test(process.env.DOCKER_BUILDKIT ?? '')) return undefined;
  const env = { ...process.env, ...engineVariables(engine), DOCKER_BUILDKIT: '1' };
  for (const docker of programsOnPath('docker')) {
    const [buildx, version] = await Promise.all([
      runProgram([docker, 'buildx', 'version'], { env }),
      runProgram([docker, '--version'], { env }),
    ]);
    const major = Number(/^Docker version (\d+)/.exec(version.stdout)?.[1]);
    // Without `--load`, a builder that runs in a container keeps the image to itself.
    if (buildx.ok)
      return (job) => build([docker, ...(major < NEEDS_BUILDX ? ['buildx'] : []), 'build', '--load'], env, job);
    if (major < NEEDS_BUILDX) return (job) => build([docker, 'build'], env, job);
  }
  return undefined;
}

async function build(command: string[], env: NodeJS.ProcessEnv, job: BuildJob): ReturnType<Builder> {
  const { name, context, file, args, target, platform, alwaysPull, signal } = job;
  const options = [
    '--progress=plain',
    `--tag=${name}`,
    `--file=${file}`,
    ...Object.entries(args).map(([key, value]) => `--build-arg=${key}=${value}`),
    target && `--target=${target}`,
    platform && `--platform=${platform}`,
    alwaysPull && '--pull',
  ].flatMap((option) => option || []);
  const { ok, output } = await runProgram([...command, ...options, context], { env, signal });
  if (ok) return undefined;
  // The steps' own output comes first. Then follow an excerpt of the Dockerfile, the reason, and perhaps a link.
  const [steps = '', summary = ''] = output.split(/^-{6}$(.*)/ms);
  const lines = (summary || steps).trim().split(/\r?\n/);
  const reason = lines.findLast((line) => /^ERROR: /i.test(line)) ?? lines.at(-1) ?? '';
  return { reason: reason.replace(/^(ERROR: |failed to (build|solve): )+/i, ''), output: steps };
}
