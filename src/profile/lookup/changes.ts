// Joins the edits to a file with the records of the tests.

import type { LookUp, RecordedTest } from '../../selection/inputs.js';
import type { ProjectSources } from '../../selection/sources.js';
import { groupBy } from '../../shared/group-by.js';
import { memoize } from '../../shared/memoize.js';
import { isSource } from '../../shared/system/paths.js';
import { count } from '../../shared/text.js';
import { TOP_LEVEL } from '../functions/names.js';
import { hasCalled, sizesOf } from '../storage/calls.js';
import type { Entry, Profile } from '../storage/format.js';
import { setHas } from '../storage/index-set.js';
import { appOf, type Code } from './app.js';
import { type Caller, driftOf } from './drift.js';
import { type Edit, editsOf } from './impact.js';

interface Records {
  profile: Profile;
  /** The places of the profile's files, by absolute path. */
  indexes: ReadonlyMap<string, number>;
  root: string;
  testOf(entry: Entry): RecordedTest;
}

/** Gives the reason for which a test is affected, or undefined where it is not. */
type Check = (entry: Entry) => string | undefined;

/** Gives the function that looks up a changed file. It gives undefined for a file that no record leads to. */
export async function changeFinder(
  { profile, indexes, root, testOf }: Records,
  sources: ProjectSources,
): Promise<LookUp> {
  const app = appOf([...indexes.keys()], sources);
  const drift = await driftOf(app, root, profile.commit);
  const hasReads = profile.tests.some(({ reads }) => reads);
  const sizes = sizesOf(profile);
  const age = `the profile is ${drift?.commits ? `${count(drift.commits, 'commit')} old` : 'older'}`;
  const placeOf = ({ file, name }: Code): number => profile.functions?.[indexes.get(file) ?? -1]?.indexOf(name) ?? -1;
  const hasLoaded = ({ loaded = '' }: Entry, file: string): boolean =>
    indexes.has(file) && setHas(loaded, indexes.get(file) ?? 0);

  /** Gives the check of whether a test ran any of some code. Code that a record cannot show ran wherever its file loaded. */
  function ranAnyOf(code: readonly Code[]): (entry: Entry) => boolean {
    const recorded = code.filter(({ file }) => indexes.has(file));
    const checks = groupBy(recorded, ({ file }) => file).map((some) => {
      const [{ file }] = some;
      const places = some.map(placeOf);
      // A record by file has no trace of a function that a minifier has folded.
      const isHidden = some.some(({ name }) => name === TOP_LEVEL || app.before(file)?.scopes.get(name)?.isConstant);
      return (entry: Entry): boolean =>
        (entry.calls === undefined ? isHidden : places.includes(-1))
          ? hasLoaded(entry, file)
          : hasCalled(entry, sizes, indexes.get(file) ?? 0, places);
    });
    return (entry) => checks.some((check) => check(entry));
  }

  const nameOf = ({ file, name }: Code): string => name || sources.nameOf(file);
  const ran = memoize((code: Code) => ranAnyOf([code]));

  /** The tests that may have come to run some code since the recording, though their records do not show it. */
  function checkOfCalls(target: Code): Check {
    const calls = drift?.callsTo(target) ?? [];
    return (entry) => {
      const seen = new Set<Caller>();
      // An old call counts only along functions that the test did not run. The others did not lead it to the target.
      const isUntried = (caller: Caller): boolean => {
        if (caller.file === target.file && caller.name === target.name) return true;
        if (seen.has(caller) || (placeOf(caller) >= 0 && ran(caller)(entry))) return false;
        seen.add(caller);
        return caller.callees.some(isUntried);
      };
      const call = calls.find(({ from, to, isAdded }) => ran(from)(entry) && (isAdded || isUntried(to)));
      return call && `${age}, and ${nameOf(call.from)} may call it now`;
    };
  }

  /** The tests that stand in for the record of a top level, or of a function that the profile lacks. */
  function checkOfEntries(code: Code): Check {
    const callers = code.name === TOP_LEVEL ? undefined : drift?.entriesTo(code);
    const loaders = callers ? [] : (drift?.newLoadersOf(code.file) ?? []);
    return (entry) => {
      if (!callers && hasLoaded(entry, code.file)) return `${age}, and does not have it`;
      const caller = callers?.find((each) => ran(each)(entry));
      const loader = loaders.find((file) => hasLoaded(entry, file));
      return caller
        ? `${age}, and ${nameOf(caller)} calls it now`
        : loader && `${age}, and ${sources.nameOf(loader)} loads it now`;
    };
  }

  /** The checks that show a test to reach an edit, and those by which a test only may. */
  function checksOf({ label, impact }: Edit, file: string): { shown: Check[]; possible: Check[] } {
    const own = impact.filter((code) => code.file === file);
    // Version 1 has no functions, and goes by the files in which a test ran any.
    const unrecorded = own.filter((code) => (profile.functions || code.name === TOP_LEVEL) && placeOf(code) < 0);
    const ranIt = ranAnyOf(impact.filter((code) => code.name === TOP_LEVEL || !unrecorded.includes(code)));
    const labelled =
      (check: Check): Check =>
      (entry) => {
        const reason = check(entry);
        return reason && (label ? `${label} (${reason})` : reason);
      };
    return {
      shown: [
        (entry) => (hasLoaded(entry, file) && ranIt(entry) ? label : undefined),
        ...unrecorded.map(checkOfEntries).map(labelled),
      ],
      possible: own.map(checkOfCalls).map(labelled),
    };
  }

  const testsAmong = memoize((exists: Parameters<LookUp>[1]) =>
    exists ? profile.tests.filter((entry) => exists(testOf(entry))) : profile.tests,
  );

  return (file, exists) => {
    const importers = indexes.has(file) ? undefined : app.newFiles().get(file);
    if (importers) return { tests: [], untested: [], usedBy: importers };
    if (!indexes.has(file) && !drift?.isNew({ file, name: TOP_LEVEL })) return undefined;
    const edits = editsOf(app, file);
    const reasons = new Map<Entry, string>();
    /** Adds the tests that pass any of some checks, and tells whether there are any. */
    const select = (checks: readonly Check[]): boolean => {
      let hasFound = false;
      for (const check of checks) {
        for (const entry of testsAmong(exists)) {
          const reason: string | undefined = hasFound && reasons.has(entry) ? undefined : check(entry);
          if (reason !== undefined && !reasons.has(entry)) reasons.set(entry, reason);
          hasFound ||= reason !== undefined;
        }
      }
      return hasFound;
    };
    const checked = edits.map((edit) => ({ ...edit, ...checksOf(edit, file) }));
    const untested = checked.filter(
      ({ shown, isContained, usedBy }) => !select(shown) && !isContained && !usedBy?.length,
    );
    select(checked.flatMap(({ possible }) => possible));
    if (hasReads && !isSource(file)) select([({ reads }) => (reads ? undefined : 'its record has only scripts')]);
    if (!indexes.has(file) && reasons.size === 0) return undefined;
    // A spec shows the reason of its first test, and one that names the age also names the edit.
    const byAge = [...reasons].sort(([, a], [, b]) => Number(b.includes(age)) - Number(a.includes(age)));
    const tests = byAge.map(([entry, reason]) => {
      const test = testOf(entry);
      return { ...test, why: reason ? `${reason}, ${test.why}` : test.why };
    });
    return { tests, untested: untested.map(({ label }) => label), usedBy: edits.flatMap(({ usedBy = [] }) => usedBy) };
  };
}
