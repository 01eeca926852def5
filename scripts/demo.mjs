// Plays examples/shop in a scratch repository: a run, a burn-in that catches a flaky test, and one that provokes a fragile one.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createSandbox } from './sandbox.mjs';
import { createShop } from './shop.mjs';
import { startSlack } from './slack-stand-in.mjs';

const NEW_SPEC = `import { expect, test } from './fixtures.js';

test('confirms an order', async ({ page, catalog, cart }) => {
  await catalog.open();
  await catalog.add('Mug');
  await cart.open();
  await cart.checkOut();
  await page.waitForTimeout(1000);
  expect(await cart.status.textContent()).toMatch(/Order \\d+ placed/);
});
`;

if (!process.argv.includes('--built')) await import('./build.mjs');
const sandbox = createSandbox();
const slack = await startSlack();
const { cwd, env, git, bin } = await createShop(sandbox);
env.SLACK_WEBHOOK_URL = slack.webhook;
// pwlabs cleans up and ends on these, and the demo then ends with it.
let running;
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => running?.kill(signal));

try {
  const hasEngine = spawnSync('docker', ['image', 'inspect', 'pwlabs-test/postgres:15']).status === 0;
  if (!hasEngine) {
    narrate('There is no Docker engine, so the shop uses its embedded store in place of PostgreSQL.');
    env.PWLABS_CONFIG = 'pwlabs.embedded.config.ts';
  }

  narrate('The whole suite. Two users log in once each; a hung request is cancelled when its test times out.');
  await pwlabs(['test'], 0);

  narrate('On a branch, we edit one page object: tests/pages/cart.ts.');
  git('switch', '--quiet', '--create', 'coupon');
  const page = path.join(cwd, 'tests/pages/cart.ts');
  writeFileSync(page, readFileSync(page, 'utf8').replace('.fill(code)', '.fill(code.trim())'));

  narrate(
    'Burn-in repeats the tests that use it, and finds that one of them is flaky.\n' +
      'The store is new and does not know the saved sessions, so `validate` has the users log in again.',
  );
  await pwlabs(['burn-in'], 1);

  narrate('We undo that, and add a test that sleeps where it should wait. Repeats pass it; a slow network does not.');
  git('restore', '.');
  writeFileSync(path.join(cwd, 'tests/checkout.spec.ts'), NEW_SPEC);
  await pwlabs(['burn-in', '--provoke'], 0);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await slack.close();
  rmSync(sandbox, { recursive: true, force: true });
}

async function pwlabs(args, expectedCode) {
  console.log(`$ pwlabs ${args.join(' ')}`);
  const sent = slack.messages.length;
  running = spawn(process.execPath, [bin, ...args], { cwd, env, stdio: 'inherit' });
  const [code] = await once(running, 'exit');
  if (code !== expectedCode) throw new Error(`pwlabs exited ${code}, where the demo expects ${expectedCode}.`);
  if (slack.messages.length !== sent + 1) throw new Error('The demo expects one Slack message for each run.');
  narrate(`It exited ${code}. The Slack message, as a local receiver caught it:`);
  console.log(textsOf(slack.messages.at(-1).blocks).join('\n').replace(/^/gm, '  | '));
}

function textsOf(node) {
  if (Array.isArray(node)) return node.flatMap(textsOf);
  if (typeof node?.text === 'string') return [node.text];
  return node ? textsOf([node.text, node.fields, node.elements]) : [];
}

function narrate(text) {
  console.log(`\n${text.replace(/^/gm, '== ')}\n`);
}
