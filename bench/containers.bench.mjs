import { execFileSync } from 'node:child_process';
import { createProject, node, PWLABS, paired } from './support.mjs';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 5);
const postgres = { image: 'pwlabs-test/postgres:15', ports: [5432] };
const redis = { image: 'pwlabs-test/redis:7', ports: [6379] };
const containers = { db: postgres, cache: redis, queue: redis, sessions: redis };

const BY_HAND = `
  const { GenericContainer } = require('testcontainers');
  const all = Object.values(${JSON.stringify(containers)});
  Promise.all(all.map(({ image, ports }) => new GenericContainer(image).withExposedPorts(...ports).start()))
    .then((started) => console.log(started.map((container) => container.getId()).join(' ')));`;
const SPEC = `import { test } from '@playwright/test'; test('passes', () => {});`;

export default async function measure() {
  const declared = createProject({
    'pwlabs.config.json': JSON.stringify({ containers }),
    'by-hand.js': BY_HAND,
    'a.spec.ts': SPEC,
  });
  const plain = createProject({ 'pwlabs.config.json': '{}', 'a.spec.ts': SPEC });
  const pwlabs = (command, cwd = declared) => node([PWLABS, command], { cwd }).ms;

  try {
    // Each is a whole process, from its start until all four listen. Ryuk is off, which favours the script.
    const cold = await paired(
      {
        pwlabs() {
          const ms = pwlabs('up');
          pwlabs('down');
          return ms;
        },
        byHand() {
          const { ms, stdout } = node(['by-hand.js'], { cwd: declared, env: { TESTCONTAINERS_RYUK_DISABLED: 'true' } });
          execFileSync('docker', ['rm', '--force', '--volumes', ...stdout.trim().split(' ')]);
          return ms;
        },
      },
      ROUNDS,
    );
    pwlabs('up');
    const runs = await paired({ afterUp: () => pwlabs('test'), without: () => pwlabs('test', plain) }, ROUNDS);
    const ms = (value) => `${Math.round(value)} ms`;
    return [
      {
        name: 'four containers ready, against Promise.all of Testcontainers',
        value: cold.pwlabs / cold.byHand,
        unit: 'x',
        atMost: 1.2,
        detail: `${ms(cold.pwlabs)} against ${ms(cold.byHand)}`,
      },
      {
        name: 'what containers add to a run after `pwlabs up`, as a share of a cold start',
        value: (100 * (runs.afterUp - runs.without)) / cold.pwlabs,
        unit: '%',
        atMost: 25,
        detail: `${ms(runs.afterUp)} against ${ms(runs.without)} with no containers`,
      },
    ];
  } finally {
    pwlabs('down');
  }
}
