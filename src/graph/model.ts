// Selection is three steps. `parse` cuts each file into units, `link` ties units to those that they use, and
// `reach` walks those ties backwards from the units that `diff` found changed. Where a way leads through a member of a
// class or an object, `members/` then checks that the test uses it.

/** The code that runs when the file is loaded, and may do anything. */
export const EFFECTS = '(effects)';
/** The units that share mutable state. */
export const STATE = '(state)';
/** A spec's outermost scope. */
export const ROOT_SCOPE = '(tests)';
/** The exports of a CommonJS module that does not name them one by one. */
export const ANY_EXPORT = '(exports)';

export const exportKey = (name: string): string => `export ${name}`;
export const starKey = (specifier: string): string => `* from ${specifier}`;
export const memberKey = (owner: string, name: string): string => `${owner}\t${name}`;
/** The member that stands for the order of the others, which only code that lists them can see. */
export const ORDER = '(order)';

/** A part of a file that can change, and be used, apart from the rest: a declaration, an import, a fixture, a test. */
export interface Unit {
  /** Its code without comments, formatting and types. Empty unless the file is being compared. */
  fingerprint: string;
  /** The names that it mentions, each as `name` or `name.member`. */
  refs: Set<string>;
  /** Keys of other units in the file that it cannot do without. */
  dependencies?: string[];
  /** It only gives another name to something: `path` is in this file's scope, or among the exports of `from`. */
  alias?: { from?: string; path: string[] };
  /** The specifiers of its `require` and `import()` calls. They may hold ANY_TEXT. */
  loads?: string[];
  /** Strings that may name files, as `paths/text.ts` writes them. */
  paths?: string[];
  /** The constants and imports that it uses as they are, and not as part of a longer string. */
  mentions?: Set<string>;
  /** The names whose value it assigns to or alters. */
  writes?: string[];
  /** It alters an object that it was given, which may be anyone's. */
  altersArguments?: boolean;
  /**
   * It is a value that could carry something from one test to the next: `state` by its nature, what a call has `made`
   * once that is called or handed on, and a plain `object` if anything alters it.
   */
  stateKind?: 'state' | 'made' | 'object';
  /** The names that it calls a method of. */
  calls?: string[];
  /** The names that its functions take apart from their first parameter, as a fixture's would. */
  destructuredNames?: string[];
  /** Why what it uses cannot be told. */
  fallback?: string;
  /** It is the result of `extend` or `mergeTests`. */
  extension?: Extension;
  /** It is a test, or a scope with hooks. */
  uses?: FixtureUse[];
  /** It is a class or a constant object, whose members are units of their own. It holds the code that they leave. */
  owner?: Owner;
  /** What it does with the value behind each name, as `members/fates.ts` writes it. */
  flows?: Map<string, string[]>;
  /** The plain names that it calls with arguments, `super` among them, each with the most that it gives. */
  callees?: Map<string, number>;
  /** It is a function, or a class with a constructor: the fates of each argument. The last are those of any further one. */
  parameters?: (readonly string[])[];
}

export interface Owner {
  members: string[];
  /** The names that it is known by where it is declared. */
  names: string[];
  /** What it extends, as a path of names; empty where that is any other expression. */
  base?: string[];
}

export interface Extension {
  /** What it extends or merges, each as a path of names. */
  bases: string[][];
  fixtures: Fixture[];
  /** Some of it is spread or built at run time. */
  opaque: boolean;
}

export interface Fixture {
  name: string;
  key: string;
  /** Undefined where its function is not written in place. */
  requested: string[] | undefined;
  auto: boolean;
}

export interface FixtureUse {
  /** The name of the `test` that was called. */
  runner: string;
  /** Undefined where its function is not written in place. */
  requested: string[] | undefined;
  /** Names given to `test.use`, which may stand for fixtures. */
  values?: string[];
}

export interface DeclaredTest {
  key: string;
  /** The titles of its describe blocks, then its own. They may hold ANY_TEXT. */
  titlePath: string[];
  /** The keys of its scopes, from the outermost. */
  scopes: string[];
  /** The key of the outermost serial scope around it. */
  serial: string | undefined;
}

/** What `parse` keeps of a file. */
export interface Module {
  units: Map<string, Unit>;
  /** What it loads when it is loaded, in order. A `bare` import takes no name. */
  requests: { specifier: string; bare: boolean }[];
  /** The specifiers of its `export *`. */
  stars: string[];
  tests: DeclaredTest[];
  /** All of its code, in order, as in `Unit.print`. */
  fingerprint: string;
  /** As `print`, without the bodies of functions: the code that runs when it is loaded. */
  loadFingerprint: string;
  /** It takes values from its imports while it loads, and so cannot be in a cycle with them. */
  isEager: boolean;
  /** What each constant string may be, by a name such as `ROOT` or `paths.data`. */
  constants: Map<string, string[]>;
  /** Why it has no units, where it could not be cut into any. */
  unparsed?: string;
}

export function emptyModule(): Module {
  return {
    units: new Map(),
    requests: [],
    stars: [],
    tests: [],
    fingerprint: '',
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
