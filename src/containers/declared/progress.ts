import { isTerminal, paint, say } from '../../shared/terminal.js';
import { count, formatDuration } from '../../shared/text.js';

const REDRAW_MS = 100;

/** The name of the stack's line, which no container can have. */
export const STACK = 'Compose stack';

export type Phase = 'pulling' | 'building' | 'creating' | 'queued' | 'starting' | 'waiting' | 'setting up';

export interface Progress {
  enter(name: string, phase: Phase): void;
  ready(name: string): void;
  close(): void;
}

/** Prints a line for each container when it is ready. On a terminal, the others' lines are kept up to date below. */
export function showProgress(names: readonly string[]): Progress {
  const start = performance.now();
  const width = Math.max(...names.map(({ length }) => length));
  const pending = new Map(names.map((name) => [name, [] as { phase: Phase; at: number }[]]));
  let drawn = 0;

  const erase = (): void => {
    if (drawn > 0) process.stderr.write(`\x1b[${drawn}A\r\x1b[J`);
    drawn = 0;
  };
  const draw = (): void => {
    erase();
    const { columns, rows } = process.stderr;
    const elapsed = formatDuration(performance.now() - start);
    // A line that wraps or scrolls away could not be erased.
    for (const [name, phases] of [...pending].slice(0, (rows || 24) - 1)) {
      const line = `${name.padEnd(width)}  ${phases.at(-1)?.phase ?? 'starting'}, ${elapsed}`;
      say(line.slice(0, (columns || 80) - 'pwlabs: '.length - 1));
      drawn++;
    }
  };
  const timer = isTerminal() ? setInterval(draw, REDRAW_MS).unref() : undefined;
  if (!timer) say(`starting ${announce(names)}`);
  // Ahead of the line that announces an interrupt, which a later erase would take for one of these.
  const close = (): void => {
    clearInterval(timer);
    erase();
    process.off('SIGINT', close);
  };
  process.prependListener('SIGINT', close);

  return {
    enter: (name, phase) => void pending.get(name)?.push({ phase, at: performance.now() }),
    ready(name) {
      const now = performance.now();
      const phases = pending.get(name) ?? [];
      const parts = phases.map(({ phase, at }, i) => `${phase} ${formatDuration((phases[i + 1]?.at ?? now) - at)}`);
      pending.delete(name);
      erase();
      const took = `${paint('green', 'ready')} in ${formatDuration(now - start)}`;
      say(`${name.padEnd(width)}  ${took} ${paint('dim', `(${parts.join(', ')})`)}`);
    },
    close,
  };
}

function announce(names: readonly string[]): string {
  const containers = names.filter((name) => name !== STACK);
  const parts = [
    names.includes(STACK) && `the ${STACK}`,
    containers.length > 0 && `${count(containers.length, 'container')}: ${containers.join(', ')}`,
  ];
  return parts.filter(Boolean).join(' and ');
}
