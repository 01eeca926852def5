// The files and folders that a run's containers are made from. Finding them needs no engine.

import path from 'node:path';
import type { StackInput } from '../contract/containers.js';
import type { Project } from '../contract/run.js';
import { composeInputs } from './compose/inputs.js';
import type { Declaration } from './declared/declaration.js';
import { buildInputs } from './images/build-context.js';

export function stackInputs({ config: { compose, containers }, dir }: Project): StackInput[] {
  const services = Object.values(containers).flatMap(({ service }) => service ?? []);
  return [
    ...Object.entries(containers).flatMap(([name, declaration]) => declaredInputs(name, declaration, dir)),
    ...(compose ? composeInputs(compose, services, dir) : []),
  ];
}

function declaredInputs(name: string, declaration: Declaration, dir: string): StackInput[] {
  const owner = `the container "${name}"`;
  const { build } = declaration;
  const named = (['bindMounts', 'copyFiles', 'copyDirectories', 'copyArchives'] as const).flatMap((key) =>
    (declaration[key] ?? []).map((entry) => ({
      path: path.resolve(dir, 'tar' in entry ? entry.tar : entry.source),
      role: `${key} of ${owner}`,
    })),
  );
  return [...named, ...(build ? buildInputs(owner, path.resolve(dir, build.context), build.dockerfile) : [])];
}
