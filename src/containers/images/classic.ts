// The engine's own builder, which needs no `docker` program.
import { readFileSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { ImageName } from 'testcontainers';
import { messageOf } from '../../shared/errors.js';
import { relativePosix } from '../../shared/system/paths.js';
import { say } from '../../shared/terminal.js';
import { type Engine, encodeHeader, follow, open } from '../engine/client.js';
import { credentialsFor, testcontainers } from '../start/testcontainers.js';
import { contextEntries } from './build-context.js';
import type { Builder } from './builder.js';

export function classicBuilder(engine: Engine): Builder {
  say(
    "building with the engine's classic builder, which lacks `RUN --mount` and TARGETARCH. For BuildKit, install Docker's client with its buildx plugin, and leave DOCKER_BUILDKIT unset.",
  );
  return async ({ name, context, file, args, target, platform, alwaysPull, signal }) => {
    const dockerfile = relativePosix(context, file);
    if (dockerfile.startsWith('../')) return { reason: 'the classic builder needs it inside the context.', output: '' };
    const bases = baseImagesIn(readFileSync(file, 'utf8'), args);
    const logins = (await Promise.all(bases.map((base) => credentialsFor(engine, base)))).flatMap(
      (login) => login ?? [],
    );
    const headers = { 'x-registry-config': encodeHeader(Object.fromEntries(logins.map((l) => [l.serveraddress, l]))) };
    const query = { t: name, dockerfile, buildargs: args, target, platform, pull: alwaysPull, forcerm: true };
    const output: string[] = [];
    try {
      const tar = pack(context, contextEntries(context, dockerfile));
      await follow(await open(engine, 'POST /build', { query, headers, tar, signal }), output);
      return undefined;
    } catch (error) {
      signal.throwIfAborted();
      return { reason: messageOf(error), output: output.join('') };
    }
  };
}

/** The names after FROM. A stage's name is among them, and harmless. */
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
