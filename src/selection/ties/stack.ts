// What the containers are made from concerns every spec, as the config that declares them does.

import type { StackInput } from '../../contract/containers.js';
import { realPathOf } from '../../shared/system/files.js';
import { isWithin, relativePosix } from '../../shared/system/paths.js';
import type { Tie } from '../hits.js';
import type { Inputs } from '../inputs.js';
import { allTestFiles } from '../suite.js';
import { isTestCode } from '../untraced/app-files.js';
import { documentationFinder } from '../untraced/documentation.js';

export function stackTies(inputs: Inputs): Tie[] {
  const { suite, changes, sources } = inputs;
  const { pwlabsConfig, stack } = suite;
  if (!pwlabsConfig || stack.length === 0) return [];
  const testFiles = allTestFiles(suite);
  const isDocumentation = documentationFinder(inputs);

  function matcherFor({ path: target, ignores }: StackInput): (file: string) => boolean {
    const holdsSuite = [...testFiles].some((file) => isWithin(target, file));
    return (file) => {
      // A changed link or submodule may lie above the target.
      if (isWithin(file, target)) return true;
      if (!isWithin(target, file)) return false;
      const name = relativePosix(target, file);
      // A folder such as `.` holds the tests and the documentation too, which do not run in the container.
      const isBystander = holdsSuite && (testFiles.has(file) || isTestCode(name) || isDocumentation(file));
      return !isBystander && !ignores?.(name);
    };
  }

  // A file that is named by itself explains more than a folder around it.
  const matchers = stack
    .flatMap((input) => [...new Set([input.path, realPathOf(input.path)])].map((path) => ({ ...input, path })))
    .sort((a, b) => b.path.length - a.path.length)
    .map((input) => ({ role: input.role, matches: matcherFor(input) }));
  return changes.flatMap(({ file }) => {
    const role = matchers.find(({ matches }) => matches(file))?.role;
    if (!role) return [];
    const why = [sources.nameOf(file), role, sources.nameOf(pwlabsConfig)];
    return { from: [file], hits: [{ file: pwlabsConfig, why, distance: 1 }] };
  });
}
