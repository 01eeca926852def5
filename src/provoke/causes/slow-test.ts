import { setTimeout as sleep } from 'node:timers/promises';
import type { Disturbance, Tools } from './disturbance.js';

const PAUSE_MS = 400;

/** A pause after each action and navigation. Keys in a row count as one action, since a shortcut may need them close. */
export function slowTest({ deadlines }: Tools): Disturbance {
  const pause = (): Promise<void> => deadlines.stopDuring(sleep(PAUSE_MS));
  return {
    onTest() {
      let isOwed = false;
      return {
        async intercept({ kind, params }, send) {
          const isTyping = kind === 'key' && params.key !== 'Enter';
          if (isOwed && kind !== 'key') await pause();
          isOwed = isTyping;
          const result = await send();
          if (!isTyping && ['action', 'key', 'navigation'].includes(kind)) await pause();
          return result;
        },
      };
    },
  };
}
