import type { Declaration } from './declaration.js';

const PLACEHOLDER = /\{(?:host|port(?::([^{}]*))?)\}/g;

/** Where a declared container is reached. `ports` maps "5432/tcp" to the port on the host, in the declared order. */
export interface Address {
  host: string;
  ports: Record<string, number>;
}

/** The engine's name for a port: 5432 is "5432/tcp". */
export function portKey(port: number | string): string {
  return String(port).includes('/') ? String(port) : `${port}/tcp`;
}

export function portKeysOf({ ports = [] }: Declaration): string[] {
  return [ports]
    .flat()
    .map((port) => portKey(typeof port === 'object' ? `${port.container}/${port.protocol ?? 'tcp'}` : port));
}

/** A container's variables, with their placeholders filled in. */
export function exportsOf({ exports = {} }: Declaration, { host, ports }: Address): Record<string, string> {
  const fill = (placeholder: string, port: string | undefined): string => {
    if (placeholder === '{host}') return host;
    return String(port === undefined ? Object.values(ports)[0] : ports[portKey(port)]);
  };
  return Object.fromEntries(Object.entries(exports).map(([name, text]) => [name, text.replace(PLACEHOLDER, fill)]));
}

/**
 * The variables of a container that is not running. They are well-formed, so that a config which parses them still
 * loads, and lead nowhere: on loopback they could reach a developer's own database.
 */
export function standInExports(containers: Record<string, Declaration>): Record<string, string> {
  const exports = Object.values(containers).map((declaration) => {
    const ports = Object.fromEntries(portKeysOf(declaration).map((key) => [key, Number.parseInt(key, 10)]));
    return exportsOf(declaration, { host: 'not-started.invalid', ports });
  });
  return Object.assign({}, ...exports);
}

/**
 * A warning for each word in braces that is left as it is. It is no error, since a value may have braces of its own.
 */
export function unknownPlaceholders(containers: Record<string, Declaration>): string[] {
  return Object.entries(containers).flatMap(([name, { exports = {} }]) =>
    Object.entries(exports).flatMap(([variable, template]) =>
      (template.replace(PLACEHOLDER, '').match(/(?<!\$)\{ *[A-Za-z_][\w.:/-]* *\}/g) ?? []).map(
        (word) =>
          `containers.${name}.exports.${variable} has ${word}, which is not filled in. The placeholders are {host}, {port} and {port:5432}.`,
      ),
    ),
  );
}

/** The placeholders of a template that name none of the given ports. */
export function unknownPortsIn(template: string, portKeys: readonly string[]): string[] {
  return [...template.matchAll(PLACEHOLDER)]
    .filter(
      ([text, port]) => text !== '{host}' && !(port === undefined ? portKeys[0] : portKeys.includes(portKey(port))),
    )
    .map(([text]) => text);
}
