// Runs Playwright's CLI before its arguments are known. The first look at `process.argv` waits for them.
import { closeSync, readFileSync } from 'node:fs';
import type { Orders } from './head-start.js';

const CHANNEL = 3;

const [node = '', , cli = ''] = process.argv;
Object.defineProperty(process, 'argv', { configurable: true, enumerable: true, get: awaitOrders, set: settle });
require(cli);

function awaitOrders(): string[] {
  const message = readFileSync(CHANNEL, 'utf8');
  closeSync(CHANNEL);
  // pwlabs is gone.
  if (!message) process.exit(1);
  const { words, env }: Orders = JSON.parse(message);
  Object.assign(process.env, env);
  settle([node, cli, ...words]);
  return process.argv;
}

function settle(argv: string[]): void {
  Object.defineProperty(process, 'argv', { value: argv, writable: true });
}
