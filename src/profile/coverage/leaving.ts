/** The function in which a page pauses before it navigates. */
export const PAUSING_FUNCTION = 'pwlabsLeave';

/**
 * A script for each new document. A navigation loses V8's counts, and once it has begun no command gets through. So
 * the page pauses just before.
 *
 * It must not pause inside a command of Playwright's, such as `page.evaluate`. Chromium holds back a navigation until
 * the command has answered, but not after a pause: the command then fails with "Execution context was destroyed".
 * So the page pauses only if no script is running, or if the app's own code is at the bottom of the stack.
 *
 * - A microtask runs while the event is still being dispatched only if no script is running.
 * - A stack shows the frames of one world, so this script runs in the page's. Actions such as `selectOption` run in
 *   another, and are known by their synthetic events.
 */
export const PAUSE_BEFORE_LEAVING = `if (self === top) {
  const { Error } = self;
  let isAfterSyntheticEvent = false;
  for (const type of ['click', 'input', 'change']) {
    addEventListener(type, (event) => { isAfterSyntheticEvent ||= !event.isTrusted; }, true);
  }
  for (const type of ['pointerdown', 'keydown']) {
    addEventListener(type, (event) => { isAfterSyntheticEvent &&= !event.isTrusted; }, true);
  }
  const isCalledByApp = () => {
    const { prepareStackTrace, stackTraceLimit } = Error;
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = Infinity;
    const frames = new Error().stack;
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
    return frames?.at(-1)?.getScriptNameOrSourceURL?.()?.includes('/');
  };
  addEventListener('beforeunload', async function ${PAUSING_FUNCTION}(event) {
    if (isAfterSyntheticEvent || !isCalledByApp()) await null;
    if (event.eventPhase !== event.NONE) debugger;
  });
}`;
