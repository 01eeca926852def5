import type { RunInfo } from '../../contract/run.js';
import { scrubber } from '../../contract/secrets.js';
import { secretsInVariables } from '../../shared/secrets/collect.js';
import { isSecretName } from '../../shared/secrets/names.js';
import { hide, MASK } from '../../shared/secrets/scrubber.js';
import { SecretSet } from '../../shared/secrets/secret-set.js';
import { findByShape } from '../../shared/secrets/shapes.js';
import { patternOf, SHORTEST } from '../../shared/secrets/spellings.js';
import { mapLeaves } from '../../shared/values.js';
import { printable } from '../blocks/text.js';
import type { SlackOptions } from '../schema.js';
import type { BaseTemplateOptions } from '../types.js';

export interface Masking {
  /** The variables that have a value, as they may be shown. */
  env: Record<string, string>;
  /** Hides every masked value in an error. */
  scrubError(text: string): string;
  /** Leaves the short ones, in text that also holds counts and titles. */
  scrubText(text: string): string;
}

export interface RunMasking extends Masking {
  /** For the text of a finished block. It leaves the values of `env` that `mask` shows. */
  scrubBlock(text: string): string;
}

/** What `mask` hides of `env`. The values of `always` are hidden whatever it says. */
export function maskingFor({ env = {}, mask = true }: BaseTemplateOptions, always: readonly string[] = []): Masking {
  const isMasked = (key: string): boolean => (mask === true ? isSecretName(key) : mask !== false && mask.includes(key));
  const variables = Object.entries(env).flatMap(([key, value]) =>
    value === undefined ? [] : { key, value: printable(String(value)) },
  );
  const masked = variables.filter(({ key }) => isMasked(key)).map(({ value }) => value);
  const secrets = [...always, ...masked, ...(mask === true ? secretsInVariables({ ...env }) : [])];

  const scrubberFor = (values: readonly string[]): ((text: string) => string) => {
    const finders = [new SecretSet().add(values).find, ...(mask === true ? [findByShape] : [])];
    return (text) => hide(printable(text), finders);
  };
  const scrubText = scrubberFor(secrets.filter(({ length }) => length >= SHORTEST));
  const shown = variables.map(({ key, value }) => [
    key,
    isMasked(key) ? MASK : mask === true ? scrubText(value) : value,
  ]);
  return { env: Object.fromEntries(shown), scrubError: scrubberFor(secrets), scrubText };
}

/** The masking for a message of this process: it also hides the webhook, the token, and all secrets of the run. */
export function runMasking({ send = {}, env, mask = true }: SlackOptions, run?: RunInfo): RunMasking {
  const { text, error } = scrubber(run);
  const own = maskingFor({ env, mask }, [send.webhook ?? '', send.token ?? '']);
  const revealed = mask === true ? [] : Object.values(own.env).filter((value) => text(value) !== value);
  const aroundRevealed = new RegExp(`(${patternOf(revealed).source})`);
  return {
    env: mask === true ? (mapLeaves(own.env, (value) => text(String(value))) as Masking['env']) : own.env,
    scrubError: (given) => own.scrubError(error(given)),
    scrubText: (given) => own.scrubText(text(given)),
    scrubBlock(given) {
      const parts = given.split(aroundRevealed).map((part, index) => (index % 2 === 1 ? part : text(part)));
      return own.scrubText(parts.join(''));
    },
  };
}
