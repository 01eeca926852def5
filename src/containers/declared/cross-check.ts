import { closestWord } from '../../shared/text.js';
import type { Declaration, Declarations } from './declaration.js';
import { portKey, portKeysOf, unknownPortsIn } from './exports.js';

interface Problem {
  path: (string | number)[];
  message: string;
}

/** What is wrong between the keys of a declaration, and between declarations. */
export function crossCheck(all: Declarations): Problem[] {
  const exporters = new Map<string, string>();
  return Object.entries(all).flatMap(([name, declaration]) => {
    const problems = [...ownProblems(declaration), ...dependencyProblems(name, all)];
    for (const variable of Object.keys(declaration.exports ?? {})) {
      const other = exporters.get(variable);
      if (other) problems.push({ path: ['exports', variable], message: `is exported by "${other}" too` });
      else exporters.set(variable, name);
    }
    return problems.map(({ path, message }) => ({ path: [name, ...path], message }));
  });
}

function* ownProblems(declaration: Declaration): Generator<Problem> {
  const { image, build, networkMode, exports = {}, waitFor = {} } = declaration;
  const ports = portKeysOf(declaration);
  if (!image === !build) yield { path: [], message: 'must have either "image" or "build"' };
  if (ports.length > 0 && /^(host|none|container:.*)$/.test(networkMode ?? '')) {
    yield { path: ['networkMode'], message: 'cannot publish ports; remove "ports"' };
  }
  for (const [variable, template] of Object.entries(exports)) {
    for (const placeholder of unknownPortsIn(template, ports)) {
      yield { path: ['exports', variable], message: `uses ${placeholder}, which is not among "ports"` };
    }
  }
  if (waitFor.count && !waitFor.log) yield { path: ['waitFor', 'count'], message: 'needs "log" beside it' };
  const httpPort = (typeof waitFor.http === 'object' && waitFor.http.port) || ports[0];
  if (waitFor.http && !(httpPort && ports.includes(portKey(httpPort)))) {
    yield { path: ['waitFor', 'http'], message: 'needs its port to be among "ports"' };
  }
}

function* dependencyProblems(name: string, all: Declarations): Generator<Problem> {
  for (const [index, dependency] of (all[name]?.dependsOn ?? []).entries()) {
    const path = ['dependsOn', index];
    if (!Object.hasOwn(all, dependency)) {
      const meant = closestWord(dependency, Object.keys(all));
      yield { path, message: `must name a declared container${meant ? `, such as "${meant}"` : ''}` };
      continue;
    }
    // Only the first member of a cycle, by name, reports it.
    const cycle = routeBetween(dependency, name, all, new Set(Object.keys(all).filter((other) => other < name)));
    if (cycle) yield { path, message: `makes a cycle: ${[name, ...cycle].join(' -> ')}` };
  }
}

function routeBetween(from: string, to: string, all: Declarations, seen: Set<string>): string[] | undefined {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of all[from]?.dependsOn ?? []) {
    const rest = routeBetween(next, to, all, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}
