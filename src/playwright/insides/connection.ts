// Every call, an assertion's too, leaves Playwright's client through one unpublished method of its connection, at a point
// where the call's step and stack have been recorded already.

import { playwright } from '../workers/runtime.js';
import { type Capability, warnMissing } from './capabilities.js';

type Send<Params, Reply> = (
  this: object,
  target: { _type: string },
  method: string,
  params: Params,
  options: object,
) => Promise<Reply>;

/** A wrapper would drop or misread the arguments of a method with more or fewer. */
const PARAMETER_COUNT = 4;

/** Replaces that method with its wrapper. Warns and returns false if this Playwright does not have the method. */
export function wrapSending<Params, Reply>(
  capability: Capability,
  wrap: (original: Send<Params, Reply>) => Send<Params, Reply>,
): boolean {
  const { _connection: connection, _type } = playwright().chromium as { _connection?: object; _type?: string };
  const prototype: { sendMessageToServer?: Send<Params, Reply> } = Object.getPrototypeOf(connection ?? {});
  if (_type !== 'BrowserType' || prototype.sendMessageToServer?.length !== PARAMETER_COUNT) {
    warnMissing(capability);
    return false;
  }
  prototype.sendMessageToServer = wrap(prototype.sendMessageToServer);
  return true;
}
