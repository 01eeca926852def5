import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { checkout } from './sandbox.mjs';

/** Copies the shop into a sandbox as a git repository of its own. Gives how to run pwlabs there. */
export async function createShop(sandbox, name = 'shop') {
  const cwd = path.join(sandbox, name);
  cpSync(path.join(checkout, 'examples/shop'), cwd, { recursive: true });
  const identity = ['-c', 'user.name=pwlabs', '-c', 'user.email=pwlabs@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args) => execFileSync('git', [...identity, ...args], { cwd, encoding: 'utf8' });
  git('init', '--quiet', '--initial-branch=main');
  git('add', '--all');
  git('commit', '--quiet', '--message', 'Open the shop');

  // A CI's variables describe the checkout, not this repository.
  const inherited = Object.entries(process.env).filter(
    ([key]) => !/^(GITHUB_|GITLAB_|CI_|SLACK_|PW_|PWLABS_)/.test(key),
  );
  const env = { ...Object.fromEntries(inherited), SHOP_PORT: String(await freePort()) };
  delete env.DATABASE_URL;
  return { cwd, env, git, bin: path.join(sandbox, 'node_modules/pwlabs/bin/pwlabs.js') };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
