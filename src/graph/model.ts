// The code graph is built in three steps. `parse/` splits each file into units, `link/` connects each unit to the units
// that it uses, and `reach.ts` walks those edges backwards from the units that `diff.ts` found changed. Where a path
// leads through a member of a class or an object, `members/` then checks that the test really uses that member.

/** The key of the code that runs when the file is loaded, and may have side effects. */
export const EFFECTS = '(effects)';
/** The key of a unit that depends on all units that share mutable state. */
export const STATE = '(state)';
/** The key of a spec's outermost scope. */
export const ROOT_SCOPE = '(tests)';
/** The key of `module.exports`, where the exports are not named one by one. */
export const ANY_EXPORT = '(exports)';
/** The name of a made-up member that holds the order of the real members. Only code that lists them sees the order. */
export const ORDER = '(order)';

export const exportKey = (name: string): string => `export ${name}`;
export const starKey = (specifier: string): string => `* from ${specifier}`;
export const memberKey = (owner: string, name: string): string => `${owner}\t${name}`;

/** A part of a file that can change, and be used, apart from the rest: a declaration, an import, a fixture, a test. */
export interface Unit {
  /** The unit's code without comments, formatting and types. Empty unless the file is being compared. */
  fingerprint: string;
  /** The names that the code mentions, each as `name` or `name.member`. */
  refs: Set<string>;
  /** The keys of other units in the file that this unit depends on without naming them. */
  dependencies?: string[];
  /** Set where the declaration only binds a name, and runs no code. The position of a `hoisted` one does not matter. */
  binding?: 'hoisted' | 'ordered';
  alias?: Alias;
  /** The specifiers of `require` and `import()` calls. A specifier may contain ANY_TEXT. */
  loads?: string[];
  /** Strings that may name files, in the notation of `paths/text.ts`. */
  paths?: string[];
  /** The constants and imports that are used whole, and not as part of a longer string. */
  mentions?: Set<string>;
  /** The names whose values the code assigns or mutates. */
  writes?: string[];
  /** The code mutates an object that it was given, which could be any object. */
  altersArguments?: boolean;
  /**
   * How the value could carry state from one test to the next. `state` always can. The result of a call (`made`) can
   * once it is called or passed on. A plain `object` can if any code mutates it.
   */
  stateKind?: 'state' | 'made' | 'object';
  /** The names on which the code calls a method. */
  calls?: string[];
  /** The names that the unit's functions destructure from their first parameter, as a fixture function does. */
  destructuredNames?: string[];
  /** Why the unit's dependencies cannot be determined, so that it depends on the whole file. */
  fallback?: string;
  /** Set for the result of `extend` or `mergeTests`. */
  extension?: Extension;
  /** Set for a test, and for a scope with hooks. */
  uses?: FixtureUse[];
  /** Set for a class or a constant object. Its members are units of their own, and this unit has the remaining code. */
  owner?: Owner;
  /** Each variable and property that the code mentions, with the sinks of its value. See `members/escapes.ts`. */
  flows?: Map<string, string[]>;
  /** The plain names that the code calls, `super` included, each with the largest number of arguments passed. */
  callees?: Map<string, number>;
  /** The sinks of each parameter of a function or a constructor. The last entry applies to any further argument. */
  parameters?: (readonly string[])[];
}

/** Another name for a value. `path` starts in this file's scope, or among the exports of the module `from`. */
export interface Alias {
  from?: string;
  path: string[];
}

export interface Owner {
  isClass: boolean;
  members: string[];
  /** The names that refer to the owner in its own file. */
  names: string[];
  /** The superclass, as a path of names. Empty where the superclass is any other expression. */
  base?: string[];
}

export interface Extension {
  /** The `test` objects that are extended or merged, each as a path of names. */
  bases: string[][];
  fixtures: Fixture[];
  /** Some fixtures are spread, or built at run time. */
  opaque: boolean;
}

export interface Fixture {
  name: string;
  key: string;
  /** The fixtures that this fixture asks for. Undefined where its function is not written inline. */
  requested: string[] | undefined;
  auto: boolean;
}

export interface FixtureUse {
  /** The name of the `test` object that was called. */
  runner: string;
  /** The fixtures that the test or hook asks for. Undefined where its function is not written inline. */
  requested: string[] | undefined;
  /** Names given to `test.use`, which may refer to fixture functions. */
  values?: string[];
}

export interface DeclaredTest {
  key: string;
  /** The titles of the describe blocks, then the test's own. A title may contain ANY_TEXT. */
  titlePath: string[];
  /** The keys of the enclosing scopes, from the outermost. */
  scopes: string[];
  /** The key of the outermost enclosing serial scope. */
  serial: string | undefined;
}

/** What `parse/` keeps of a file. */
export interface Module {
  units: Map<string, Unit>;
  /** The modules that are loaded with this one, in order. A `bare` import binds no name. */
  requests: { specifier: string; bare: boolean }[];
  /** The specifiers of `export *`. */
  stars: string[];
  tests: DeclaredTest[];
  /** All of the code in order, each part with the key of its unit. Empty unless the file is being compared. */
  parts: { key: string; fingerprint: string }[];
  /** The fingerprint of the code that runs when the file is loaded: everything but the bodies of functions. */
  loadFingerprint: string;
  /** The module reads an imported value while it loads, so an import cycle can break it. */
  isEager: boolean;
  /** The possible values of each constant string, by a name such as `ROOT` or `paths.data`. */
  constants: Map<string, string[]>;
  /** Why the file could not be parsed. It then has no units. */
  unparsed?: string;
}

export function emptyModule(): Module {
  return {
    units: new Map(),
    requests: [],
    stars: [],
    tests: [],
    parts: [],
    loadFingerprint: '',
    isEager: false,
    constants: new Map(),
  };
}

/** A unit and its members, at any depth. */
export function withMembers(module: Module, key: string): Unit[] {
  const unit = module.units.get(key);
  const members = unit?.owner?.members.flatMap((name) => withMembers(module, memberKey(key, name))) ?? [];
  return unit ? [unit, ...members] : [];
}
