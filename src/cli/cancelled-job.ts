// A CI runner signals only the step's shell, which passes nothing on, and soon kills what is left.
import { ancestors, isAlive } from '../shared/system/processes.js';
import { say } from '../shared/terminal.js';

const POLL_MS = 200;
/** With the time that a hurried Playwright gets, and the removal of the containers, this stays under 7 s. */
const PATIENCE_MS = 3000;
const TERMINATED = 143;

/** Acts as on SIGTERM once a process above this one has gone, and as on a second Ctrl-C if that takes too long. */
export function stopWithJob(): void {
  // All of them, since `npx`, `npm run` and their shells outlive the step's.
  const above = ancestors();
  const timer = setInterval(() => {
    if (above.every(isAlive)) return;
    clearInterval(timer);
    say('the process that started this one has gone, so the CI job counts as cancelled.');
    if (!process.emit('SIGTERM', 'SIGTERM')) process.exit(TERMINATED);
    setTimeout(() => process.emit('SIGINT', 'SIGINT'), PATIENCE_MS).unref();
  }, POLL_MS).unref();
}
