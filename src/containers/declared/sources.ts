// The files of this machine that a declaration names.

import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { PwlabsError } from '../../shared/errors.js';
import { displayPath } from '../../shared/system/paths.js';
import { compareText } from '../../shared/text.js';
import { isPlainObject } from '../../shared/values.js';
import { stampBuild, stampPath } from '../images/build-context.js';
import type { Declaration } from './declaration.js';

/** The declaration with its paths made absolute. Throws where one does not exist. */
export function resolvePaths(name: string, declaration: Declaration, dir: string): Declaration {
  const { build, bindMounts, copyFiles, copyDirectories, copyArchives } = declaration;
  const resolve = (key: string, file: string): string => {
    const absolute = path.resolve(dir, file);
    if (existsSync(absolute)) return absolute;
    throw new PwlabsError(`containers.${name}.${key} names ${displayPath(absolute)}, which does not exist.`, {
      cure: 'Give a path relative to the config file.',
    });
  };
  return {
    ...declaration,
    build: build && { ...build, context: resolve('build.context', build.context) },
    // An absolute source may exist on the engine's machine only.
    bindMounts: bindMounts?.map((mount) =>
      path.isAbsolute(mount.source) ? mount : { ...mount, source: resolve('bindMounts', mount.source) },
    ),
    copyFiles: copyFiles?.map((copy) => ({ ...copy, source: resolve('copyFiles', copy.source) })),
    copyDirectories: copyDirectories?.map((copy) => ({ ...copy, source: resolve('copyDirectories', copy.source) })),
    copyArchives: copyArchives?.map((copy) => ({ ...copy, tar: resolve('copyArchives', copy.tar) })),
  };
}

/** A hash of all that makes the container what it is: its declaration, and the files that are built or copied in. */
export function fingerprintOf({ exports: _, ...declaration }: Declaration): string {
  const { build, copyFiles = [], copyDirectories = [], copyArchives = [] } = declaration;
  const copied = [
    ...[...copyFiles, ...copyDirectories].map(({ source }) => source),
    ...copyArchives.map(({ tar }) => tar),
  ];
  const built = build && stampBuild(build.context, build.dockerfile);
  const canonical = JSON.stringify([declaration, built, copied.map(stampPath)], (_key, value) => {
    if (value instanceof RegExp) return String(value);
    return isPlainObject(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b)))
      : value;
  });
  return createHash('sha256').update(canonical).digest('hex');
}
