// Some versions of Next.js 15 and 16 join the paths of two `--require` options into one when they start a process, which
// then fails (vercel/next.js#96582). So Next.js is shown only the agent's, and the agent loads the others.

import { createRequire } from 'node:module';
import path from 'node:path';

const OTHERS_VARIABLE = 'PWLABS_RECORD_REQUIRES';
const REQUIRE_OPTION = /(?:^|\s)(?:--require[ =]|-r )\s*("(?:\\.|[^"\\])*"|\S+)/g;

export function keepOneRequire(agent: string): void {
  const { env, argv } = process;
  const handedOver: string[] = JSON.parse(env[OTHERS_VARIABLE] ?? '[]');
  for (const other of handedOver) createRequire(path.resolve('index.js'))(other);
  if (path.basename(argv[1] ?? '') !== 'next' || !env.NODE_OPTIONS) return;

  const others: string[] = [];
  env.NODE_OPTIONS = env.NODE_OPTIONS.replace(REQUIRE_OPTION, (option, written: string) => {
    const name = written.startsWith('"') ? written.slice(1, -1).replace(/\\(.)/g, '$1') : written;
    if (name === agent) return option;
    others.push(name);
    return '';
  });
  env[OTHERS_VARIABLE] = JSON.stringify([...handedOver, ...others]);
}
