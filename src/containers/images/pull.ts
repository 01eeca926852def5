// Testcontainers' own pull cannot be cancelled, and drops the engine's reason when it fails.
import type { ImageName } from 'testcontainers';
import { redact } from '../../contract/secrets.js';
import { messageOf, PwlabsError } from '../../shared/errors.js';
import { type Engine, encodeHeader, follow, open } from '../engine/client.js';
import { type Image, inspectImage } from '../engine/inspect.js';
import { credentialsFor } from '../start/testcontainers.js';

const SYNONYMS: Record<string, string> = { x86_64: 'amd64', 'x86-64': 'amd64', aarch64: 'arm64', i386: '386' };

export interface ImageOptions {
  platform: string | undefined;
  alwaysPull: boolean;
  signal: AbortSignal;
  onPhase?(phase: 'pulling' | 'building'): void;
}

/** Pulls an image unless the engine has it, for the platform that is asked for. */
export async function ensureImage(engine: Engine, image: ImageName, options: ImageOptions): Promise<void> {
  const { platform, alwaysPull, signal, onPhase } = options;
  try {
    const local = alwaysPull ? undefined : await inspectImage(engine, image.string);
    if (local && isFor(local, platform)) return;
    onPhase?.('pulling');
    const headers = { 'x-registry-auth': encodeHeader((await credentialsFor(engine, image)) ?? {}) };
    const query = { fromImage: image.string, platform };
    await follow(await open(engine, 'POST /images/create', { query, headers, signal }));
  } catch (error) {
    signal.throwIfAborted();
    throw new PwlabsError(`the image "${image.string}" could not be pulled${platform ? ` for ${platform}` : ''}.`, {
      details: [redact(messageOf(error))],
      cure: 'Check its name and tag. For a private registry, run `docker login` first.',
      cause: error,
    });
  }
}

/** Whether an image is all that a platform such as `linux/arm64/v8` or `arm64` says. It may name no variant. */
export function isFor({ Os, Architecture, Variant }: Omit<Image, 'Id'>, platform: string | undefined): boolean {
  const parts = platform ? platform.toLowerCase().split('/') : [];
  return parts.every((part) =>
    /^v\d/.test(part) ? !Variant || part === Variant : [Os, Architecture].includes(SYNONYMS[part] ?? part),
  );
}
