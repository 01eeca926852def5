// The vocabulary of the escape analysis, which finds the members of an object that some code may use. Values are
// followed by name alone: a variable, a property, a fixture, a class or a function stands for whatever is stored in it
// or returned from it. Each name has sinks, the places where its value ends up:
//
//   cart.add()          cart → `.add`    a member is read
//   const mine = cart   cart → `>mine`   the value goes on under another name
//   [cart]              cart → `!`       the value escapes

import { type Alias, ANY_EXPORT } from '../model.js';

/** The value goes where the analysis cannot follow, so any of its members may be used. */
export const ESCAPES = '!';
/** The name of `this` in a function that is not a member, and so may be called on any object. */
export const ANY_THIS = 'this';

/** Members of every object, function or promise that expose the value or look into it. */
const EXPOSING_MEMBERS = new Set(
  `__proto__ apply bind call catch constructor finally hasOwnProperty propertyIsEnumerable prototype then
  toString valueOf`.split(/\s+/),
);

export const reads = (member: string): string => `.${member}`;
export const isRead = (sink: string): boolean => sink[0] === '.';
/** The sink of `${this}`. Unlike a class, an instance cannot give its source as text, so it does not escape. */
export const BECOMES_TEXT = reads('toString');

export const sinkOfReading = (member: string): string => (EXPOSING_MEMBERS.has(member) ? ESCAPES : reads(member));
/** The one name for every property, export or fixture that is called `name`. A variable goes by its bare name. */
export const property = (name: string): string => `#${name}`;

export const goesTo = (name: string): string => `>${name}`;
/** The name that a sink passes the value on to, if any. */
export const targetOf = (sink: string): string | undefined => (sink[0] === '>' ? sink.slice(1) : undefined);

/** The name of one argument of a function. */
export const argumentOf = (callee: string, index: number): string => `${callee}(${index}`;

/** The name of `this` in the members of an owner. */
export const thisIn = (key: string): string => `this ${key}`;

/** The name by which other code refers to a unit. */
export function nameOfKey(key: string): string {
  return key === ANY_EXPORT ? property('default') : key.replace(/^export (.*)/s, (_, name) => property(name));
}

/** `const add = URLS.add` reads the member `add` of `URLS`, and passes that property on to the variable `add`. */
export function aliasFlows(
  key: string,
  { from, path: [first = '', ...members] }: Alias,
): [name: string, sink: string][] {
  return [from ? property(first) : first, ...members.map(property)].map((name, index) => {
    const member = members[index];
    return [name, member === undefined ? goesTo(nameOfKey(key)) : sinkOfReading(member)];
  });
}
