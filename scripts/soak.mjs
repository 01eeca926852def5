// Interrupts runs of the demo at seeded random moments, and checks what each leaves behind. Linux only.
//   npm run soak -- [runs = 100] [seed = 1]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { createSandbox } from './sandbox.mjs';
import { createShop } from './shop.mjs';

const [runs = 100, seed = 1] = process.argv.slice(2).map(Number);
const LANES = 2;
const SETTLE_MS = 10_000;
const HANG_MS = 120_000;
/** A run with every phase of the demo: the database, both logins, the hung request, API tests and a browser test. */
const RUN = ['test', 'api/export', 'orders.spec'];
/** The run that follows each interruption: the database, both logins, and the tests that need no browser. */
const NEXT_RUN = ['test', 'api/orders'];

await import('./build.mjs');
const sandbox = createSandbox();
const trial = fc.record({
  signal: fc.constantFrom('SIGINT', 'SIGTERM', 'SIGKILL'),
  toGroup: fc.boolean(),
  moment: fc.integer({ min: 0, max: 1000 }),
});
const trials = fc.sample(trial, { numRuns: runs, seed, unbiased: true }).entries();
let faulty = 0;
let interrupted = 0;

await Promise.all(Array.from({ length: LANES }, (_, lane) => runLane(`shop-${lane}`)));
rmSync(sandbox, { recursive: true, force: true });
console.log(`${runs} runs, seed ${seed}: ${interrupted} were still running at their signal, ${faulty} had a fault.`);
process.exitCode = faulty > 0 ? 1 : 0;

async function runLane(name) {
  const shop = await createShop(sandbox, name);
  shop.env.TMPDIR = path.join(sandbox, `${name}-tmp`);
  mkdirSync(shop.env.TMPDIR);
  // An undisturbed run, after one that warms the caches, gives the span in which to interrupt.
  await start(shop, NEXT_RUN).done;
  const whole = await start(shop, RUN).done;
  if (whole.code !== 0) throw new Error(`The undisturbed demo failed:\n${whole.output}`);

  let span = whole.ms;

  for (const [index, { signal, toGroup, moment }] of trials) {
    // Every other run starts with no session, so that logins are interrupted too.
    if (index % 2) rmSync(path.join(shop.cwd, '.auth'), { recursive: true, force: true });
    const delay = Math.round((moment / 1000) * span);
    const run = start(shop, RUN);
    if (await Promise.race([sleep(delay, true), run.done.then(() => false)])) {
      process.kill(toGroup ? -run.pid : run.pid, signal);
      interrupted++;
    }
    const { code, output, ms } = await run.done;
    // The machine's load changes; a run that ended by itself shows how long one takes now.
    if (code === 0) span = ms;
    const faults = [...(await settled(() => leftRunning(shop))), ...unreadableSessions(shop)];
    if (code === 'hung') faults.push('it did not end');
    if (signal !== 'SIGKILL') faults.push(...generatedFiles(shop));
    const next = await start(shop, NEXT_RUN).done;
    if (next.code !== 0) faults.push(`the next run exited ${next.code}:\n${next.output}`);
    faults.push(...generatedFiles(shop));

    const verdict = faults.length > 0 ? `FAULT ${faults.join(', ')}\n${output}` : 'clean';
    console.log(`${index + 1}: ${signal} to the ${toGroup ? 'group' : 'process'} at ${delay} ms: ${verdict}`);
    if (faults.length > 0) faulty++;
  }
}

function start({ bin, cwd, env }, args) {
  const began = performance.now();
  const child = spawn(process.execPath, [bin, ...args], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ended = Promise.race([once(child, 'exit'), sleep(HANG_MS, ['hung'], { ref: false })]);
  const done = ended.then(([code]) => {
    if (code === 'hung') child.kill('SIGKILL');
    return { code, output, ms: performance.now() - began };
  });
  return { pid: child.pid, done };
}

async function settled(look) {
  const deadline = performance.now() + SETTLE_MS;
  for (; ; await sleep(250)) {
    const left = look();
    if (left.length === 0 || performance.now() > deadline) return left;
  }
}

/** A lane's processes are those that inherited its TMPDIR, or that name it: Chromium overwrites its environment. */
function leftRunning({ cwd, env }) {
  const docker = (...args) =>
    execFileSync('docker', [...args, '--quiet', `--filter=label=pwlabs.project=${cwd}`], { encoding: 'utf8' })
      .split('\n')
      .filter(Boolean);
  const processes = readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid))
    .filter((pid) =>
      (readOrNothing(`/proc/${pid}/environ`) + readOrNothing(`/proc/${pid}/cmdline`)).includes(env.TMPDIR),
    );
  return [
    ...docker('ps', '--all').map((id) => `container ${id}`),
    ...docker('network', 'ls').map((id) => `network ${id}`),
    ...processes.map((pid) => `process ${pid} ${readOrNothing(`/proc/${pid}/cmdline`).slice(0, 200)}`),
  ];
}

function unreadableSessions({ cwd }) {
  const dir = path.join(cwd, '.auth');
  const files = existsSync(dir) ? readdirSync(dir, { recursive: true }).filter((file) => file.endsWith('.json')) : [];
  return files.filter((file) => {
    try {
      return !JSON.parse(readFileSync(path.join(dir, file), 'utf8'));
    } catch {
      return true;
    }
  });
}

function generatedFiles({ git, env }) {
  const scratch = readdirSync(env.TMPDIR).filter((name) => name.startsWith('pwlabs'));
  return [...git('status', '--porcelain').split('\n').filter(Boolean), ...scratch];
}

function readOrNothing(file) {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
