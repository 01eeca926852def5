import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createSandbox } from '../scripts/sandbox.mjs';

// It adds the same delay to every start of Node, which would flatter each ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

export const sandbox = createSandbox();
process.on('exit', () => rmSync(sandbox, { recursive: true, force: true }));

export const PWLABS = path.join(sandbox, 'node_modules/pwlabs/bin/pwlabs.js');
export const PLAYWRIGHT = path.join(sandbox, 'node_modules/@playwright/test/cli.js');

/** Writes files into a new folder that can import pwlabs, and commits them to `main`. */
export function createProject(files) {
  const dir = mkdtempSync(path.join(sandbox, 'bench-'));
  writeFiles(dir, { 'package.json': '{}', '.gitignore': 'test-results\n', ...files });
  run('git', ['init', '-qb', 'main'], { cwd: dir });
  commitAll(dir);
  return dir;
}

export function commitAll(cwd) {
  run('git', ['add', '-A'], { cwd });
  run('git', ['-c', 'user.name=pwlabs', '-c', 'user.email=pwlabs@example.com', 'commit', '-qm', 'start'], { cwd });
}

export function writeFiles(dir, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(dir, file)), { recursive: true });
    writeFileSync(path.join(dir, file), content);
  }
}

/** Runs Node to its end. Gives its output and wall time, and throws on an exit code that is not in `codes`. */
export function node(args, options) {
  return run(process.execPath, args, options);
}

function run(command, args, { cwd, env, codes = [0] } = {}) {
  const start = performance.now();
  const result = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  const ms = performance.now() - start;
  if (!codes.includes(result.status)) {
    throw new Error(`${args.join(' ')} exited ${result.status}:\n${result.stdout}${result.stderr}`);
  }
  return { ms, code: result.status, stdout: result.stdout, stderr: result.stderr };
}

/** Calls each contender in turn, round after round, so that drift hits all alike. Gives the median of each. */
export async function paired(contenders, rounds) {
  const names = Object.keys(contenders);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  // Round 0 warms the caches, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const name of round % 2 ? names : names.toReversed()) {
      const sample = await contenders[name]();
      if (round > 0) samples[name].push(sample);
    }
  }
  return Object.fromEntries(names.map((name) => [name, median(samples[name])]));
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
