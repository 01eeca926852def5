import { expect, onTestFinished, test, vi } from 'vitest';
import { showProgress } from '../../src/containers/declared/progress.js';

/** Plays a pull, a wait and a queue, and gives what was written after each 100 ms. */
function play(isTTY: boolean) {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
  vi.stubEnv('NO_COLOR', '1').stubEnv('TERM', 'xterm');
  let written = '';
  const stderr = { isTTY, columns: 80, write: (text: string) => (written += text) };
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(stderr);
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs().restoreAllMocks());

  const progress = showProgress(['db', 'app']);
  const steps = [
    () => [progress.enter('db', 'pulling'), progress.enter('app', 'building')],
    () => progress.enter('db', 'waiting'),
    () => progress.ready('db'),
    () => progress.close(),
  ];
  return steps.map((step) => {
    step();
    vi.advanceTimersByTime(100);
    const news = written;
    written = '';
    return news;
  });
}

const READY = 'pwlabs: db   ready in 200 ms (pulling 100 ms, waiting 100 ms)\n';

test("on a terminal each container's line is redrawn until it is ready", () => {
  const erase = (lines: number) => `\x1b[${lines}A\r\x1b[J`;
  expect(play(true)).toEqual([
    'pwlabs: db   pulling, 100 ms\npwlabs: app  building, 100 ms\n',
    `${erase(2)}pwlabs: db   waiting, 200 ms\npwlabs: app  building, 200 ms\n`,
    `${erase(2)}${READY}pwlabs: app  building, 300 ms\n`,
    erase(1),
  ]);
});

test('elsewhere each gets one line, and nothing is redrawn', () => {
  expect(play(false)).toEqual(['pwlabs: starting 2 containers: db, app\n', '', READY, '']);
});
