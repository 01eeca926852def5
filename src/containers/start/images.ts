// Testcontainers' own pull and build cannot be cancelled, and drop the engine's reason when they fail.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import type { ImageName } from 'testcontainers';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { isSecretKey, redact } from '../../shared/secrets.js';
import { displayPath, relativePosix } from '../../shared/system/paths.js';
import { type Engine, open } from '../engine/client.js';
import { inspectImage } from '../engine/inspect.js';
import { exclusively } from '../lock.js';
import { contextEntries, stampEntries } from './build-context.js';
import { lastLines } from './failures.js';
import { credentialsFor, testcontainers } from './testcontainers.js';

/** On a built image: a hash of all that went into it. */
const INPUTS_LABEL = 'pwlabs.build';

export interface ImageOptions {
  platform: string | undefined;
  alwaysPull: boolean;
  signal: AbortSignal;
  onPhase?(phase: 'pulling' | 'building'): void;
}

export interface Build {
  /** An absolute path. */
  context: string;
  /** Relative to the context. */
  dockerfile?: string;
  args?: Record<string, string>;
  target?: string;
}

/** Pulls an image unless the engine has it. */
export async function ensureImage(engine: Engine, image: ImageName, options: ImageOptions): Promise<void> {
  const { platform, alwaysPull, signal, onPhase } = options;
  try {
    if (!alwaysPull && (await inspectImage(engine, image.string))) return;
    onPhase?.('pulling');
    const headers = { 'x-registry-auth': encodeHeader((await credentialsFor(image)) ?? {}) };
    const query = { fromImage: image.string, platform };
    await follow(await open(engine, 'POST /images/create', { query, headers, signal }));
  } catch (error) {
    signal.throwIfAborted();
    throw new PwlabsError(`the image "${image.string}" could not be pulled.`, {
      details: [redact(messageOf(error))],
      cure: 'Check its name and tag. For a private registry, run `docker login` first.',
      cause: error,
    });
  }
}

/** Builds an image, unless the engine has one from the same inputs. Gives its name. */
export async function buildImage(engine: Engine, build: Build, options: ImageOptions): Promise<string> {
  const { context, args = {}, target } = build;
  const { platform, alwaysPull, signal, onPhase } = options;
  const file = locateDockerfile(build);
  const dockerfile = relativePosix(context, file);
  // The name does not follow the contents, so that a new build replaces the last one.
  const name = `localhost/pwlabs-build:${hashOf([file, context, args, target, platform]).slice(0, 16)}`;

  return exclusively(name, signal, async () => {
    const entries = contextEntries(context, dockerfile);
    const bases = baseImagesIn(readFileSync(file, 'utf8'), args);
    const baseIds = await Promise.all(bases.map(async ({ string }) => (await inspectImage(engine, string))?.Id));
    const inputs = hashOf([name, stampEntries(context, entries), baseIds]);
    if (!alwaysPull && (await inspectImage(engine, name))?.Config?.Labels?.[INPUTS_LABEL] === inputs) return name;

    onPhase?.('building');
    const logins = (await Promise.all(bases.map(credentialsFor))).flatMap((login) => login ?? []);
    const headers = { 'x-registry-config': encodeHeader(Object.fromEntries(logins.map((l) => [l.serveraddress, l]))) };
    const labels = { [INPUTS_LABEL]: inputs };
    const query = { t: name, dockerfile, buildargs: args, target, platform, labels, pull: alwaysPull, forcerm: true };
    const output: string[] = [];
    try {
      await follow(await open(engine, 'POST /build', { query, headers, tar: pack(context, entries), signal }), output);
      return name;
    } catch (error) {
      signal.throwIfAborted();
      const secrets = Object.entries(args).flatMap(([key, value]) => (isSecretKey(key) ? value : []));
      throw new PwlabsError(`${displayPath(file)} could not be built: ${redact(messageOf(error), secrets)}`, {
        details: lastLines(redact(stripVTControlCharacters(output.join('')), secrets)),
        cure: 'Mend the Dockerfile, or its build arguments.',
      });
    }
  });
}

function locateDockerfile({ context, dockerfile = 'Dockerfile' }: Build): string {
  const file = path.resolve(context, dockerfile);
  const isInside = !relativePosix(context, file).startsWith('../');
  if (isInside && statSync(file, { throwIfNoEntry: false })?.isFile()) return file;
  throw new PwlabsError(`there is no Dockerfile "${dockerfile}" inside ${displayPath(context)}.`, {
    cure: 'Give the folder of the build context, and the path of the Dockerfile relative to it.',
  });
}

/** The names after FROM. A stage's name is among them, and harmless: the engine has no such image. */
function baseImagesIn(dockerfile: string, args: Record<string, string>): ImageName[] {
  const defaults = new Map([...dockerfile.matchAll(/^\s*ARG\s+(\w+)="?([^\s"]+)/gim)].map(([, key, is]) => [key, is]));
  return [...dockerfile.matchAll(/^\s*FROM\s+(?:--\S+\s+)*(\S+)/gim)]
    .map(([, name = '']) => name.replace(/\$\{?(\w+)\}?/g, (_, key) => args[key] ?? defaults.get(key) ?? ''))
    .filter((name) => /^\w[\w./:@-]*$/.test(name))
    .map((name) => testcontainers().ImageName.fromString(name));
}

function pack(context: string, entries: string[]): Readable {
  const tar: { pack(dir: string, options: object): Readable } = require('tar-fs');
  // Every entry is listed, so a folder must not bring along its ignored contents.
  return tar.pack(context, { entries, ignore: () => true });
}

/** Reads the engine's report of a pull or a build to its end. A failure comes as a line of it, after HTTP 200. */
async function follow(report: Readable, output: string[] = []): Promise<void> {
  for await (const line of createInterface(report)) {
    const { stream, error }: { stream?: string; error?: string } = JSON.parse(line || '{}');
    if (error) throw new Error(error);
    if (stream) output.push(stream);
  }
}

function encodeHeader(value: object): string {
  // The engine wants the URL alphabet with padding, which Node's `base64url` leaves out.
  return Buffer.from(JSON.stringify(value)).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
