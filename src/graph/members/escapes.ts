// Objects are followed by name alone. A variable, a property, a fixture, a class and a function all count as holding
// whatever is stored in them or returned from them, and each unit lists the fates of the names that it mentions.

import { ANY_EXPORT } from '../model.js';

/** The value goes where it cannot be followed, so any of its members may be used. */
export const ESCAPES = '!';
/** `this` in a function that is no member, and so may be called on any object. */
export const ANY_THIS = 'this';

/** What every object, function or promise has, and that hands it over or looks into it. */
const EXPOSING_MEMBERS = new Set(
  `__proto__ apply bind call catch constructor finally hasOwnProperty propertyIsEnumerable prototype then
  toString valueOf`.split(/\s+/),
);

export const reads = (member: string): string => `.${member}`;
/** For `this`, which is no class and so cannot give its own source. */
export const BECOMES_TEXT = reads('toString');

export const sinkOfReading = (member: string): string => (EXPOSING_MEMBERS.has(member) ? ESCAPES : reads(member));
/** The name of every property, export or fixture that is called so. A variable goes by its bare name. */
export const property = (name: string): string => `#${name}`;

export const goesTo = (name: string): string => `>${name}`;
/** The name that a fate hands the value on to, if it does. */
export const targetOf = (sink: string): string | undefined => (sink[0] === '>' ? sink.slice(1) : undefined);

/** The name of what is passed to a function at one place. */
export const argumentOf = (callee: string, index: number): string => `${callee}(${index}`;

/** The name of `this` in the members of an owner. */
export const thisIn = (key: string): string => `this ${key}`;

/** The name by which other code gets at a unit. */
export function nameOfKey(key: string): string {
  return key === ANY_EXPORT ? property('default') : key.replace(/^export (.*)/s, (_, name) => property(name));
}
