// All that pwlabs knows of Testcontainers beyond its public API. The tests cover each of these for its major version.
import type {
  ContainerRuntimeClient,
  GenericContainer,
  ImageName,
  ImagePullPolicy,
  WaitStrategy,
} from 'testcontainers';
import { engineVariables } from '../engine/addresses.js';
import type { Engine } from '../engine/client.js';

/** Loaded on first use: the import takes half a second. */
export function testcontainers(): typeof import('testcontainers') {
  return require('testcontainers');
}

/** The protected members of a `GenericContainer`, which modules subclass it for. */
export interface Insides {
  imageName: ImageName;
  createOpts: { platform?: string; Labels?: object; NetworkingConfig?: object };
  hostConfig: { PortBindings?: Record<string, { HostIp?: string }[]> };
  exposedPorts: unknown[];
  pullPolicy: ImagePullPolicy;
  waitStrategy: WaitStrategy;
  reuse: boolean;
  autoRemove: boolean;
  autoCleanup: boolean;
  beforeContainerCreated?(): Promise<void>;
  containerCreated?(id: string): Promise<void>;
}

export function insidesOf(container: GenericContainer): Insides {
  return container as unknown as Insides;
}

/** Testcontainers' client for an engine. It knows no contexts, and reads the TLS variables in its own way. */
export function runtimeClient(engine: Engine): Promise<ContainerRuntimeClient> {
  if (engine.context || engine.certDir) Object.assign(process.env, engineVariables(engine));
  return testcontainers().getContainerRuntimeClient();
}

/**
 * What `docker login` stored for an image's registry, in the form that the engine takes. A credential helper that is
 * missing or broken gives none, since a public image needs none.
 */
export async function credentialsFor(
  engine: Engine,
  { registry }: ImageName,
): Promise<{ serveraddress: string } | undefined> {
  const runtime: typeof import('testcontainers/build/container-runtime/index.js') = require('testcontainers/build/container-runtime');
  const serveraddress = registry ?? (await runtimeClient(engine)).info.containerRuntime.indexServerAddress;
  const credentials = await runtime.getAuthConfig(serveraddress).catch(() => undefined);
  return credentials && { ...credentials, serveraddress };
}
