// The file that pwlabs gives Compose after the user's own.
import { mapLeaves } from '../../shared/values.js';
import { portKey, portKeysOf } from '../declared/exports.js';
import { builtImageName } from '../images/build.js';
import { LABEL } from '../labels.js';
import type { Model, Service, Stack } from './stack.js';

export interface Additions {
  /** The name of the Compose project. */
  name: string;
  /** For all that Compose creates. Only what has them is ever removed. */
  labels: Record<string, string>;
  /** The network of the declared containers. */
  network: string;
  /** Where published ports are reached. */
  host: string;
}

/** Makes a stack pwlabs' own: labelled, apart from any other of the same files, and reachable as the config says. */
export function overrideFor(
  { model, declarations }: Pick<Stack, 'model' | 'declarations'>,
  additions: Additions,
): string {
  const { name, labels, network, host } = additions;
  const keys = new Map(Object.entries(declarations).map(([key, { service }]) => [service, key]));

  const services = Object.entries(model.services).map(([service, given]) => {
    const key = keys.get(service);
    // Compose would name the image after the project, and leave one more behind with each run.
    const image =
      given.build && !given.image ? builtImageName([labels[LABEL.project], service, given.build]) : undefined;
    if (key === undefined) return [service, { image, labels }];
    const missing = portKeysOf(declarations[key] ?? {}).filter((port) => !publishedBy(given).includes(port));
    const ports = missing.map((port) => (host.startsWith('127.') ? `${host}::${port}` : port));
    // To name any network would take a service off the default one.
    const isOnDefault = Object.keys(given.networks ?? {}).every((other) => other === 'default');
    const networks = { ...(isOnDefault && { default: {} }), [network]: { aliases: [key] } };
    return [
      service,
      { image, labels: { ...labels, [LABEL.name]: key }, ports, ...(!given.network_mode && { networks }) },
    ];
  });

  // A fixed name would make it the very network or volume of the user's own stack.
  const own = (all: Model['volumes'] = {}): object =>
    Object.fromEntries(
      Object.entries(all).flatMap(([key, given]) =>
        given?.external ? [] : [[key, { name: `${name}_${key}`, labels }]],
      ),
    );
  const override = {
    services: Object.fromEntries(services),
    networks: { ...own({ default: null, ...model.networks }), [network]: { external: true } },
    volumes: own(model.volumes),
  };
  // JSON is YAML. Compose would take a `$`, as in a folder's name, for a variable.
  return JSON.stringify(
    mapLeaves(override, (leaf) => (typeof leaf === 'string' ? leaf.replaceAll('$', '$$$$') : leaf)),
  );
}

function publishedBy({ ports = [] }: Service): string[] {
  return ports.map((port) =>
    typeof port === 'object' ? `${port.target}/${port.protocol ?? 'tcp'}` : portKey(String(port).replace(/.*:/, '')),
  );
}
