import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { unescape as unescapeUrl } from 'node:querystring';
import { attempt } from '../../shared/attempt.js';
import { groupBy } from '../../shared/group-by.js';
import { lazily, memoize } from '../../shared/memoize.js';
import { realPathOf } from '../../shared/system/files.js';
import { isSource, relativePosix } from '../../shared/system/paths.js';
import { digestOf, type Resource } from '../coverage/journal.js';

/** Finds the repository's files from the names that a browser knows them by. */
export class Locator {
  private readonly byName = new Map<string, string[]>();

  /** `files` are relative to `dir`, with `/`. */
  constructor(
    readonly dir: string,
    readonly files: readonly string[],
  ) {
    for (const file of files) {
      const name = path.posix.basename(file).normalize();
      const namesakes = this.byName.get(name) ?? [];
      namesakes.push(file);
      this.byName.set(name, namesakes);
    }
  }

  /** The files of an address's name whose text passes a check, and of those the ones whose path is most like it. */
  byContent(address: string, accepts: (text: string) => boolean): string[] {
    const found = this.candidates(address).filter(({ file }) => accepts(this.read(file) ?? ''));
    return best(found);
  }

  /** The files whose path ends with all of an address's path, or that it ends with. */
  byPath(address: string): string[] {
    return best(this.candidates(address).filter(({ isWhole }) => isWhole));
  }

  /** The files, scripts apart, that have exactly this content. */
  byDigest({ size, hash }: NonNullable<Resource['content']>): string[] {
    return size === 0 ? [] : (this.bySize().get(size) ?? []).filter((file) => this.hashOf(file) === hash);
  }

  /** The repository's name for a path on disk; undefined where git ignores the file, or it lies outside. */
  readonly onDisk = memoize((absolute): string | undefined => {
    const file = relativePosix(this.realDir(), realPathOf(absolute));
    return this.byName.get(path.posix.basename(file).normalize())?.includes(file) ? file : undefined;
  });

  read(file: string): string | undefined {
    try {
      return normalizeText(readFileSync(path.resolve(this.dir, file), 'utf8'));
    } catch {
      return undefined;
    }
  }

  /** The folder that holds all the files. */
  root(): string {
    const ups = new Set(this.files.map((file) => /^(\.\.\/)*/.exec(file)?.[0] ?? ''));
    return path.resolve(this.realDir(), [...ups].sort().at(-1) ?? '');
  }

  private readonly realDir = lazily(() => realPathOf(this.dir));

  private readonly bySize = lazily(() => {
    const sizeOf = memoize((file) => attempt(() => statSync(path.resolve(this.dir, file)).size));
    const groups = groupBy(
      this.files.filter((file) => !isSource(file)),
      sizeOf,
    );
    return new Map(groups.map((files) => [sizeOf(files[0]), files]));
  });

  private readonly hashOf = memoize((file) => attempt(() => digestOf(readFileSync(path.resolve(this.dir, file))).hash));

  private candidates(address: string): Candidate[] {
    const wanted = segmentsOf(address).reverse();
    if (wanted.includes('node_modules')) return [];
    return (this.byName.get(wanted[0] ?? '') ?? []).map((file) => {
      const actual = path.resolve(this.dir, file).normalize().split(path.sep).reverse();
      const differsAt = wanted.findIndex((segment, at) => segment !== actual[at]);
      const shared = differsAt < 0 ? wanted.length : differsAt;
      // A file beside `.pwlabs` is only a name, and a name alone ends too many addresses.
      const own = Math.max(2, file.replace(/^(\.\.\/)+/, '').split('/').length);
      return { file, shared, isWhole: differsAt < 0 || shared >= own };
    });
  }
}

interface Candidate {
  file: string;
  /** How many segments, from the end, its path has in common with the address. */
  shared: number;
  isWhole: boolean;
}

/** A text without what a checkout or a server may change: its byte-order mark, and its kind of line end. */
export function normalizeText(text: string): string {
  return text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
}

function best(candidates: readonly Candidate[]): string[] {
  const most = Math.max(...candidates.map(({ shared }) => shared));
  return candidates.filter(({ shared }) => shared === most).map(({ file }) => file);
}

/** Takes `http://host/src/a.ts?t=1`, `webpack://name/./src/a.ts` and `C:\app\src\a.ts` alike. */
function segmentsOf(address: string): string[] {
  const pathname = address.replace(/^[a-z-]+:\/\/[^/]*/, '').replace(/\?.*/, '');
  return pathname
    .split(/[\\/]/)
    .filter((segment) => !/^\.{0,2}$/.test(segment))
    .map((segment) => unescapeUrl(segment).normalize());
}
