// How a worker reaches the processes of the web servers: by a socket for each, in the run's private folder. All that can be
// said over it is "take your counts now".

import path from 'node:path';

/** Set for a web server that is being recorded: its place in the config, a colon, and the run's scratch folder. */
export const SERVER_VARIABLE = 'PWLABS_RECORD_SERVER';
/** A process that listens leaves a file with this ending, since a pipe on Windows cannot be listed. */
export const LISTENS = '.on';

export function channelsDir(scratchDir: string): string {
  return path.join(scratchDir, 's');
}

export function addressOf(scratchDir: string, id: string): string {
  const file = path.join(channelsDir(scratchDir), id);
  return process.platform === 'win32' ? path.join('\\\\?\\pipe', file) : file;
}
