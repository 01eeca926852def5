import type { GenericContainer, PortWithOptionalBinding } from 'testcontainers';
import { PwlabsError } from '../../shared/errors.js';
import { closestWord } from '../../shared/text.js';

/** The options whose value is the one argument of a method. */
const SINGLE = {
  environment: 'withEnvironment',
  command: 'withCommand',
  entrypoint: 'withEntrypoint',
  name: 'withName',
  labels: 'withLabels',
  platform: 'withPlatform',
  user: 'withUser',
  hostname: 'withHostname',
  workingDir: 'withWorkingDir',
  autoRemove: 'withAutoRemove',
  network: 'withNetwork',
  networkMode: 'withNetworkMode',
  extraHosts: 'withExtraHosts',
  bindMounts: 'withBindMounts',
  tmpFs: 'withTmpFs',
  ulimits: 'withUlimits',
  ipcMode: 'withIpcMode',
  healthCheck: 'withHealthCheck',
  waitStrategy: 'withWaitStrategy',
  startupTimeout: 'withStartupTimeout',
  pullPolicy: 'withPullPolicy',
  resourcesQuota: 'withResourcesQuota',
  sharedMemorySize: 'withSharedMemorySize',
  logConsumer: 'withLogConsumer',
  copyFiles: 'withCopyFilesToContainer',
  copyDirectories: 'withCopyDirectoriesToContainer',
  copyContent: 'withCopyContentToContainer',
  copyArchives: 'withCopyArchivesToContainer',
  copyToContainerOptions: 'withCopyToContainerOptions',
} as const;

/** Those whose items are the arguments. */
const SPREAD = {
  ports: 'withExposedPorts',
  networkAliases: 'withNetworkAliases',
  securityOpt: 'withSecurityOpt',
  addedCapabilities: 'withAddedCapabilities',
  droppedCapabilities: 'withDroppedCapabilities',
} as const;

/** Those that call a method when they are true. */
const SWITCHES = {
  privileged: 'withPrivilegedMode',
  defaultLogDriver: 'withDefaultLogDriver',
  reuse: 'withReuse',
} as const;

const METHODS = { ...SINGLE, ...SPREAD, ...SWITCHES };

/** Each option does what Testcontainers' `with…` method of that name does. */
export type ContainerOptions = {
  -readonly [Key in keyof typeof SINGLE]?: Parameters<GenericContainer[(typeof SINGLE)[Key]]>[0];
} & { -readonly [Key in Exclude<keyof typeof SPREAD, 'ports'>]?: string[] } & {
  -readonly [Key in keyof typeof SWITCHES]?: boolean;
} & { ports?: PortWithOptionalBinding | PortWithOptionalBinding[] };

export function applyOptions(container: GenericContainer, options: ContainerOptions): void {
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(METHODS, key)) throw unknownOption(key);
    if (value === undefined || (key in SWITCHES && !value)) continue;
    const method = container[METHODS[key as keyof typeof METHODS]];
    Reflect.apply(method, container, key in SPREAD ? [value].flat() : [value]);
  }
}

function unknownOption(key: string): PwlabsError {
  const meant = closestWord(key, Object.keys(METHODS));
  return new PwlabsError(`"${key}" is not an option of a container.`, {
    cure: meant ? `Did you mean "${meant}"?` : `The options are ${Object.keys(METHODS).join(', ')}.`,
  });
}
