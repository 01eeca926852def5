import { createHash } from 'node:crypto';
import path from 'node:path';
import { redact } from '../../contract/secrets.js';
import { PwlabsError } from '../../shared/errors.js';
import { secretsInVariables } from '../../shared/secrets/collect.js';
import { isFile } from '../../shared/system/files.js';
import { displayPath } from '../../shared/system/paths.js';
import type { Engine } from '../engine/client.js';
import { exclusively } from '../lock.js';
import { lastLines } from '../start/failures.js';
import type { Builder } from './builder.js';
import { findBuildKit } from './buildkit.js';
import { classicBuilder } from './classic.js';
import type { ImageOptions } from './pull.js';

export interface Build {
  /** An absolute path. */
  context: string;
  /** Relative to the context. */
  dockerfile?: string;
  args?: Record<string, string>;
  target?: string;
}

let chosen: Promise<Builder> | undefined;

/** Builds an image, and gives its name. The builder's own cache makes that quick where nothing has changed. */
export async function buildImage(engine: Engine, build: Build, options: ImageOptions): Promise<string> {
  const { context, dockerfile = 'Dockerfile', args = {}, target } = build;
  const { platform, alwaysPull, signal, onPhase } = options;
  const file = path.resolve(context, dockerfile);
  if (!isFile(file)) {
    throw new PwlabsError(`there is no Dockerfile "${dockerfile}" inside ${displayPath(context)}.`, {
      cure: 'Give the folder of the build context, and the path of the Dockerfile relative to it.',
    });
  }
  const name = builtImageName([file, context, args, target, platform]);
  onPhase?.('building');
  chosen ??= findBuildKit(engine).then((builder) => builder ?? classicBuilder(engine));
  const builder = await chosen;
  // Workers that ask at once take turns, so that all but the first find it in the cache.
  const failure = await exclusively(name, signal, () =>
    builder({ name, context, file, args, target, platform, alwaysPull, signal }),
  );
  if (!failure) return name;
  const shown = (text: string): string => redact(text, secretsInVariables(args));
  throw new PwlabsError(`${displayPath(file)} could not be built: ${shown(failure.reason)}`, {
    details: lastLines(shown(failure.output)),
    cure: 'Mend the Dockerfile, or its build arguments.',
  });
}

/** The name follows what is built and not its contents, so that a new build replaces the last one. */
export function builtImageName(identity: unknown[]): string {
  return `localhost/pwlabs-build:${createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16)}`;
}
