// All that pwlabs knows of Testcontainers beyond its public API. The tests cover each of these for its major version.
import type { GenericContainer, ImageName, ImagePullPolicy, WaitStrategy } from 'testcontainers';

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

/** What `docker login` stored for an image's registry, in the form that the engine takes. */
export async function credentialsFor({ registry }: ImageName): Promise<{ serveraddress: string } | undefined> {
  const runtime: typeof import('testcontainers/build/container-runtime/index.js') = require('testcontainers/build/container-runtime');
  const { info } = await runtime.getContainerRuntimeClient();
  const serveraddress = registry ?? info.containerRuntime.indexServerAddress;
  const credentials = await runtime.getAuthConfig(serveraddress);
  return credentials && { ...credentials, serveraddress };
}
