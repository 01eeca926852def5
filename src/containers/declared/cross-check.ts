import { closestWord } from '../../shared/text.js';
import type { Declaration, Declarations } from './declaration.js';
import { portKey, portKeysOf, unknownPortsIn } from './exports.js';

/** The keys that a service may have besides `ports` and `dependsOn`. The rest is the Compose file's to say. */
const SERVICE_KEYS = ['waitFor', 'startupTimeout', 'setup', 'exports', 'reuse'];

interface Problem {
  path: (string | number)[];
  message: string;
}

/** What is wrong between the keys of a declaration, and between declarations. */
export function crossCheck(all: Declarations): Problem[] {
  const exporters = new Map<string, string>();
  return Object.entries(all).flatMap(([name, declaration]) => {
    const problems = [...ownProblems(declaration), ...serviceProblems(name, all), ...dependencyProblems(name, all)];
    for (const variable of Object.keys(declaration.exports ?? {})) {
      const other = exporters.get(variable);
      if (other) problems.push({ path: ['exports', variable], message: `is exported by "${other}" too` });
      else exporters.set(variable, name);
    }
    return problems.map(({ path, message }) => ({ path: [name, ...path], message }));
  });
}

function* ownProblems(declaration: Declaration): Generator<Problem> {
  const { image, build, service, networkMode, exports = {}, waitFor = {} } = declaration;
  const ports = portKeysOf(declaration);
  if (!service && !image === !build) yield { path: [], message: 'must have either "image" or "build", or a "service"' };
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

function* serviceProblems(name: string, all: Declarations): Generator<Problem> {
  const { service, ports = [], dependsOn = [], ...rest } = all[name] ?? {};
  if (!service) return;
  for (const [key, value] of Object.entries(rest)) {
    if (value === undefined || SERVICE_KEYS.includes(key)) continue;
    yield { path: [key], message: 'does not go with "service"; say it in the Compose file' };
  }
  const first = Object.keys(all).find((other) => all[other]?.service === service);
  if (first !== name) yield { path: ['service'], message: `is the service of "${first}" too` };
  if ([ports].flat().some((port) => typeof port === 'object')) {
    yield { path: ['ports'], message: "must be the service's own ports; fix a host port in the Compose file" };
  }
  for (const [index, dependency] of dependsOn.entries()) {
    if (!all[dependency] || all[dependency].service) continue;
    yield { path: ['dependsOn', index], message: 'must be a service too, since Compose starts its stack as one' };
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
