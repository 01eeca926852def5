import { redact } from '../../contract/secrets.js';
import { isPwlabsError, messageOf, PwlabsError } from '../../shared/errors.js';
import type { Engine } from '../engine/client.js';
import { inspectContainer, isOneOff } from '../engine/inspect.js';
import { logExcerpt, withoutSecrets } from '../engine/output.js';
import { LABEL } from '../labels.js';

const SHOWN_LINES = 15;
const SHOWN_COLUMNS = 300;

/** What the engine's refusals mean, and their cures. */
const REFUSALS: [pattern: RegExp, explain: (found: string) => [what: string, cure: string]][] = [
  [
    /:(\d+)(?:\/\w+)?(?::[\d.]+:\d+\/\w+)?(?: failed)?: (?:bind: )?(?:address already in use|port is already allocated)/,
    (port) => [
      `port ${port} is already taken.`,
      'Stop what uses it, or leave out `host` so that a free port is chosen.',
    ],
  ],
  [
    /container name "\/?(.+?)" is already in use/,
    (name) => [`the name "${name}" is already taken.`, 'Remove the container that has it, or leave out `name`.'],
  ],
  [/(Pool overlaps) with other one/, () => ['its subnet is already taken.', 'Remove the network that has it.']],
];

/** `subject` names the container, as in `container "db"`. */
export function startFailure(subject: string, error: unknown): Error {
  if (isPwlabsError(error)) return error;
  const message = redact(messageOf(error).replace(/^\(HTTP code \d+\) .*? - /, '')).trim();
  const [what, cure] = explainRefusal(message) ?? [];
  return new PwlabsError(`${subject} could not start: ${what ?? message}`, {
    cure: cure ?? 'Check its options.',
    cause: error,
  });
}

export function explainRefusal(message: string): [what: string, cure: string] | undefined {
  for (const [pattern, explain] of REFUSALS) {
    const found = pattern.exec(message)?.[1];
    if (found) return explain(found);
  }
  return undefined;
}

/** A fault of a running container, with its last lines. If it has exited, that is the fault. */
export async function containerFailure(
  engine: Engine,
  id: string,
  { subject, what, cure }: { subject: string; what: string; cure: string },
): Promise<PwlabsError> {
  const container = await inspectContainer(engine, id);
  if (!container) return new PwlabsError(`${subject} has been removed.`);
  // Not every log driver can be read.
  const details = await logExcerpt(engine, container, { tail: SHOWN_LINES }).then(lastLines, () => []);
  const { Status, ExitCode, OOMKilled } = container.State;
  if (Status !== 'exited' || (container.Config.Labels[LABEL.stack] && isOneOff(container)))
    return new PwlabsError(`${subject} ${withoutSecrets(what, container)}`, { details, cure });
  return new PwlabsError(`${subject} exited with code ${ExitCode}${OOMKilled ? ', out of memory' : ''}.`, {
    details,
    cure: `Check its command and environment${container.Config.Labels[LABEL.stack] ? '' : ': it must keep running'}.`,
  });
}

/** The end of some output, as the details of an error. */
export function lastLines(output: string): string[] {
  const lines = output.split(/\r?\n/).filter((line) => line.trim());
  if (lines.length === 0) return ['It printed nothing.'];
  const shown = (line: string): string => (line.length > SHOWN_COLUMNS ? `${line.slice(0, SHOWN_COLUMNS)}…` : line);
  return ['Its last lines:', ...lines.slice(-SHOWN_LINES).map((line) => `  ${shown(line)}`)];
}
