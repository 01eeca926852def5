// Every call, an assertion's too, leaves Playwright's client through one unpublished method of its connection, at a point
// where the call's step and stack have been recorded already.

import { playwright } from '../workers/runtime.js';

type Send<Params, Reply> = (
  this: object,
  target: { _type: string },
  method: string,
  params: Params,
  options: object,
) => Promise<Reply>;

/** Puts what `wrap` makes of that method in its place. Gives false where this Playwright is built otherwise. */
export function wrapSending<Params, Reply>(wrap: (original: Send<Params, Reply>) => Send<Params, Reply>): boolean {
  const { _connection: connection } = playwright().chromium as { _connection?: object };
  const shared: { sendMessageToServer?: Send<Params, Reply> } | undefined =
    connection && Object.getPrototypeOf(connection);
  if (!shared?.sendMessageToServer) return false;
  shared.sendMessageToServer = wrap(shared.sendMessageToServer);
  return true;
}
