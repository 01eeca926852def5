import { ChildProcess } from 'node:child_process';
import path from 'node:path';
import type { PlaywrightTestConfig } from '@playwright/test';
import type { RunInfo } from '../../contract/run.js';
import { packagePath } from '../../shared/system/paths.js';
import { type NamedServer, serversNote } from '../notes.js';
import { type AgentSettings, SERVER_VARIABLE } from './channel.js';

type Level = Pick<PlaywrightTestConfig, 'webServer'>;
type WebServer = Extract<NonNullable<Level['webServer']>, unknown[]>[number];

/** Playwright's workers and loaders. */
const PLAYWRIGHT_SCRIPT = /[\\/]playwright(-core)?[\\/]lib[\\/]/;

/** Node's permission model refuses to load the agent, and a browser or Electron is no server. */
const TAKES_NO_AGENT = /--(experimental-)?permission\b|--remote-debugging-/;

/** Has each web server's Node processes load the agent. Their commands stay as they are. */
export function withRecordedServers(config: PlaywrightTestConfig, run: RunInfo): PlaywrightTestConfig {
  const servers: NamedServer[] = [];

  function wire(webServer: WebServer): WebServer {
    const url = URL.canParse(webServer.url ?? '') ? new URL(webServer.url ?? '') : undefined;
    const port = webServer.port ?? (Number(url?.port) || undefined);
    // Its command and its address can hold secrets.
    const name = webServer.name ? `"${webServer.name}"` : port ? `on port ${port}` : `number ${servers.length + 1}`;
    const dir = path.resolve(run.playwright.configDir, webServer.cwd ?? '');
    const settings = {
      scratchDir: run.scratchDir,
      server: servers.push({ name, port, dir }) - 1,
      probe: url?.pathname,
    };
    const options = webServer.env?.NODE_OPTIONS ?? process.env.NODE_OPTIONS;
    if (TAKES_NO_AGENT.test(`${webServer.command} ${options}`)) return webServer;
    return { ...webServer, env: { ...webServer.env, ...agentVariables(settings, options) } };
  }
  function wireLevel<Given extends Level>(level: Given): Given {
    const { webServer } = level;
    return webServer
      ? { ...level, webServer: Array.isArray(webServer) ? webServer.map(wire) : wire(webServer) }
      : level;
  }

  const wired = { ...wireLevel(config), ...(config.projects && { projects: config.projects.map(wireLevel) }) };
  serversNote.write(run, servers);
  return wired;
}

/**
 * Has the processes that a test, a fixture or the global setup spawns load the agent, whatever environment they are
 * given. That of this process stays as it is. A command that is waited for synchronously is no server, and is left out.
 */
export function recordChildren({ scratchDir }: RunInfo): void {
  type Options = { args?: string[]; envPairs?: string[] };
  const prototype = ChildProcess.prototype as ChildProcess & { spawn(options: Options): unknown };
  const { spawn } = prototype;
  prototype.spawn = function (options) {
    const { args = [], envPairs = [] } = options;
    const pairOf = (name: string): string | undefined => envPairs.find((pair) => pair.startsWith(`${name}=`));
    if (pairOf(SERVER_VARIABLE) || args.some((arg) => PLAYWRIGHT_SCRIPT.test(arg))) return spawn.call(this, options);
    const own = pairOf('NODE_OPTIONS');
    if (TAKES_NO_AGENT.test([...args, own].join(' '))) return spawn.call(this, options);
    const added = Object.entries(agentVariables({ scratchDir }, own?.replace('NODE_OPTIONS=', '')));
    const pairs = [...envPairs.filter((pair) => pair !== own), ...added.map(([name, value]) => `${name}=${value}`)];
    return spawn.call(this, { ...options, envPairs: pairs });
  };
}

function agentVariables(settings: AgentSettings, nodeOptions = ''): Record<string, string> {
  const agent = JSON.stringify(packagePath('dist/profile/server/agent.js'));
  return { NODE_OPTIONS: `--require ${agent} ${nodeOptions}`.trim(), [SERVER_VARIABLE]: JSON.stringify(settings) };
}
