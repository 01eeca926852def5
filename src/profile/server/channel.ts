// How a worker reaches the processes of the web servers: by a socket for each, in the run's private folder. All that can be
// said over it is "take your counts now".

import path from 'node:path';

/** Set for a process that is being recorded: its `AgentSettings`, as JSON. */
export const SERVER_VARIABLE = 'PWLABS_RECORD_SERVER';

export interface AgentSettings {
  scratchDir: string;
  /** For a web server of the config, its place there. */
  server?: number;
  /** The path at which Playwright checks that the server is ready. */
  probe?: string;
}

/** A process that listens leaves a file with this ending, since a pipe on Windows cannot be listed. */
export const LISTENS = '.on';

export function channelsDir(scratchDir: string): string {
  return path.join(scratchDir, 's');
}

export function addressOf(scratchDir: string, id: string): string {
  const file = path.join(channelsDir(scratchDir), id);
  return process.platform === 'win32' ? path.join('\\\\?\\pipe', file) : file;
}
