import type { PlaywrightTestConfig } from '@playwright/test';
import type { RunInfo } from '../../contract/run.js';
import { packagePath } from '../../shared/system/paths.js';
import { serversNote } from '../notes.js';
import { SERVER_VARIABLE } from './channel.js';

type Level = Pick<PlaywrightTestConfig, 'webServer'>;
type WebServer = Extract<NonNullable<Level['webServer']>, unknown[]>[number];

/** Has each web server's Node processes load the agent. Their commands stay as they are. */
export function withRecordedServers(config: PlaywrightTestConfig, run: RunInfo): PlaywrightTestConfig {
  const names: string[] = [];
  const agent = JSON.stringify(packagePath('dist/profile/server/agent.js'));

  function wire(server: WebServer): WebServer {
    // Its command and its address can hold secrets.
    const port = server.port ?? (URL.canParse(server.url ?? '') ? new URL(server.url ?? '').port : '');
    const place =
      names.push(server.name ? `"${server.name}"` : port ? `on port ${port}` : `number ${names.length + 1}`) - 1;
    const NODE_OPTIONS = `--require ${agent} ${server.env?.NODE_OPTIONS ?? process.env.NODE_OPTIONS ?? ''}`.trim();
    return { ...server, env: { ...server.env, NODE_OPTIONS, [SERVER_VARIABLE]: `${place}:${run.scratchDir}` } };
  }
  function wireLevel<Given extends Level>(level: Given): Given {
    const { webServer } = level;
    return webServer
      ? { ...level, webServer: Array.isArray(webServer) ? webServer.map(wire) : wire(webServer) }
      : level;
  }

  const wired = { ...wireLevel(config), ...(config.projects && { projects: config.projects.map(wireLevel) }) };
  serversNote.write(run, names);
  return wired;
}
