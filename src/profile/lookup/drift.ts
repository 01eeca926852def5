// A record says what a test called when it was made. A function that has been edited since may call more. If `save`
// has gained a call of `check` since the recording, a change to `check` also affects the tests that ran `save`.

import path from 'node:path';
import { changesSince, textsBefore } from '../../git/changes.js';
import { commitsOf, commitsSince } from '../../git/history.js';
import { property } from '../../graph/members/escapes.js';
import { exportKey } from '../../graph/model.js';
import { parseModule } from '../../graph/parse/parse.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { stemOf, TOP_LEVEL, wordOf } from '../functions/names.js';
import { type Outline, outlineOf, type Scope } from '../functions/outline.js';
import { isNewSite, sitesIn } from '../functions/sites.js';
import { type App, type Code, hasWord, holdsCode, IMPLICITLY_USED, importsOf, MOST_FILES } from './app.js';
import { importersOf } from './exports.js';
import { lineageOf, memberCheck } from './members.js';

const STYLE_SHEET = /\.(css|s[ac]ss|less)$/;

/** Code from which calls lead, by name, to a changed function. */
export interface Caller extends Code {
  /** The next steps towards the changed function. None for that function itself. */
  callees: Caller[];
}

/** A call that a test may make now, though its record does not show it. */
interface Call {
  from: Code;
  to: Caller;
  /** The call has been added. Otherwise its conditions or its arguments have changed. */
  isAdded: boolean;
}

interface Step {
  from: Code;
  change: 'added' | 'edited' | undefined;
}

/** What has changed between the recording and the merge base. */
export interface Drift {
  commits: number;
  /** The calls in edited code that lead to a function. */
  callsTo(code: Code): Call[];
  /** The older code through which a new function runs. Undefined where it may run with no mention of its name. */
  entriesTo(code: Code): Code[] | undefined;
  /** The files that have begun to load a file, directly or through files that are new. */
  newLoadersOf(file: string): string[];
  isNew(code: Code): boolean;
}

/** Undefined where the clone lacks the commit, as a shallow one may. */
export async function driftOf(app: App, root: string, commit: string | null): Promise<Drift | undefined> {
  const { sources } = app;
  const [known] = commit ? await commitsOf(root, [commit]) : [];
  if (!known) return undefined;
  const changes = (await changesSince(root, known)).filter(({ file }) => holdsCode(file) || STYLE_SHEET.test(file));
  const [texts, commits = 0] = await Promise.all([textsBefore(root, known, changes), commitsSince(root, known)]);
  const drifted = new Set(
    changes.map(({ file }) => file).filter((file) => texts.get(file) !== sources.textBefore(file)),
  );
  const whenRecorded = memoize((file) => outlineOf(file, texts.get(file)));
  const isNew = ({ file, name }: Code): boolean =>
    drifted.has(file) && (name === TOP_LEVEL ? !texts.has(file) : !whenRecorded(file)?.scopes.has(name));
  const sitesOf = memoize((file) => [texts.get(file), sources.textBefore(file)].map((text) => sitesIn(file, text)));
  const codeIn = memoize((file) => memoize((name): Code => ({ file, name })));

  const read = new Set<string>();
  /** Of the files that have not changed, only the first that the search meets are parsed. */
  const mayRead = (file: string): boolean => (read.size < MOST_FILES ? read.add(file) : read).has(file);

  /** How some code has changed in its use of a function, which it mentions by `word`, or else defines. */
  function changeIn({ file, name }: Code, callee: Code, word?: string): Step['change'] {
    if (!drifted.has(file) || isNew({ file, name })) return undefined;
    const [then, now] = [whenRecorded, app.before].map((outlineIn) => outlineIn(file)?.scopes.get(name));
    if (!then || !now) return 'added';
    if (word === undefined ? isNew(callee) : !mentions(name, then, word)) return 'added';
    const [old, sites] = sitesOf(file).map((sitesFor) => sitesFor(name, word?.replace(/^#/, '') ?? callee.name));
    return sites?.some((site) => isNewSite(site, old ?? [])) ? 'edited' : undefined;
  }

  /** `Promise.all` and `names.clear` are not the methods of a class that has an `all` and a `clear`. */
  function receiverCheck({ file, name }: Code, word: string): (file: string, scope: Scope) => boolean {
    const [owner = '', member] = name.split(' › ');
    const lineage = member === word ? lineageOf(sources, file, owner) : undefined;
    return lineage?.[0]?.unit.owner?.isClass ? memberCheck(app, lineage, word, 'stays') : () => true;
  }

  /** The code that mentions a function, or that defines it. */
  const stepsTo = memoize((callee: Code): Step[] => {
    const { file, name } = callee;
    const stepFrom = (from: Code, word?: string): Step => ({ from, change: changeIn(from, callee, word) });
    const word = wordOf(name);
    const outer = app.before(file)?.scopes.get(name)?.outer;
    const defining = outer ? [stepFrom(codeIn(file)(outer))] : [];
    // A callback has no name of its own, and is reached through the function around it.
    if (!word || (outer && name.endsWith(')'))) return defining;
    const mayMeanIt = receiverCheck(callee, word);
    const edited = [...drifted].filter(
      (other) => holdsCode(other) && hasWord(other, sources.textBefore(other) ?? '', word),
    );
    const named = [...new Set([file, ...edited, ...app.filesWith(word).filter(mayRead)])].flatMap((other) => {
      const outline = app.before(other);
      if (!outline) return stepFrom(codeIn(other)(TOP_LEVEL), word);
      const locals = namesIn(outline, word, other === file);
      return [...outline.scopes].flatMap(([caller, scope]) => {
        const mention = locals.find((local) => mentions(caller, scope, local));
        return mention && mayMeanIt(other, scope) ? stepFrom(codeIn(other)(caller), mention) : [];
      });
    });
    return [...defining, ...named.filter(({ from }) => from !== callee)];
  });

  function entriesTo({ file, name }: Code): Code[] | undefined {
    const [reached, entries] = [new Set([codeIn(file)(name)]), new Set<Code>()];
    for (const callee of reached) {
      if (!isNew(callee)) entries.add(callee);
      else if (callee.name === TOP_LEVEL)
        for (const loader of newLoadersOf(callee.file)) reached.add(codeIn(loader)(TOP_LEVEL));
      else if (stepsTo(callee).length === 0 || !runsOnlyIfNamed(app, callee)) return undefined;
      else for (const { from } of stepsTo(callee)) reached.add(from);
    }
    return isNew({ file, name }) && entries.size > 0 ? [...entries] : undefined;
  }

  function callsTo({ file, name }: Code): Call[] {
    const calls: Call[] = [];
    const callers = new Map<Code, Caller>([[codeIn(file)(name), { file, name, callees: [] }]]);
    for (const [code, callee] of drifted.size > 0 ? callers : []) {
      for (const { from, change } of code.name === TOP_LEVEL ? [] : stepsTo(code)) {
        if (!callers.has(from)) callers.set(from, { ...from, callees: [] });
        callers.get(from)?.callees.push(callee);
        if (change) calls.push({ from, to: callee, isAdded: change === 'added' });
      }
    }
    return calls;
  }

  function newLoadersOf(target: string): string[] {
    const loaded = new Set([target]);
    const atRecording = {
      ...sources,
      moduleOf: (file: string) =>
        parseModule(file, texts.get(file) ?? '', { isTestFile: false, withFingerprints: false }),
    };
    for (const file of loaded) {
      const name = path.basename(file);
      const beganToLoad = (other: string): boolean =>
        isSource(other) && importsOf(sources, other, 'moduleBefore').includes(file)
          ? !importsOf(atRecording, other, 'moduleOf').includes(file)
          : !(isSource(other) && isSource(file)) &&
            Boolean(sources.textBefore(other)?.includes(name)) &&
            !texts.get(other)?.includes(name);
      const others = [...drifted].filter((other) => sources.textBefore(other)?.includes(stemOf(file)));
      for (const other of others.filter(beganToLoad)) loaded.add(other);
    }
    return [...loaded].slice(1);
  }

  return { commits, callsTo, entriesTo, newLoadersOf, isNew };
}

/** The mentions by which a file's code can refer to a function. Another module's variable of that name is unrelated. */
function namesIn({ scopes, isScript }: Outline, word: string, isOwnFile: boolean): string[] {
  const units = [...(scopes.get(TOP_LEVEL)?.module.units ?? [])];
  const imported = units.flatMap(([key, { alias }]) => (alias?.from && alias.path[0] === word ? key : []));
  const declared = units.find(([key]) => key === word)?.[1];
  return [property(word), ...imported, ...(isOwnFile || isScript || !declared || declared.alias ? [word] : [])];
}

/** An import or an export mentions a name, and is not a call. */
function mentions(name: string, scope: Scope, mention: string): boolean {
  if (name !== TOP_LEVEL || !scope.mentions.has(mention)) return scope.mentions.has(mention);
  return [...scope.module.units].some(
    ([key, { alias, flows }]) => !alias?.from && key !== exportKey(mention) && flows?.has(mention),
  );
}

/** Whether a function is inside another, or is a plain function or a method that no framework or table holds. */
function runsOnlyIfNamed(app: App, { file, name }: Code): boolean {
  const outline = app.before(file);
  if (outline?.scopes.get(name)?.outer) return true;
  const [first = '', member, ...rest] = name.split(' › ');
  const units = outline?.scopes.get(TOP_LEVEL)?.module.units;
  if (!units || outline?.isScript || IMPLICITLY_USED.test(member ?? first)) return false;
  const { binding, owner } = units.get(first) ?? {};
  if (member !== undefined) return owner?.isClass === true && !owner.base && rest.length === 0;
  return (
    binding !== undefined && (!units.has(exportKey(first)) || importersOf(app, file, exportKey(first)) !== undefined)
  );
}
