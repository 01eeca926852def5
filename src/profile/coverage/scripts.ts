import { readFile } from 'node:fs/promises';
import { playwright } from '../../playwright/workers/runtime.js';
import { hasScript, type Script, scriptKeyOf, writeScript } from './journal.js';
import type { Session } from './sessions.js';

const MAP_TIMEOUT_MS = 10_000;

/** Of the protocol's `Debugger.scriptParsed`. */
export interface ParsedScript {
  scriptId: string;
  url: string;
  hash: string;
  length: number;
  startLine: number;
  startColumn: number;
  hasSourceURL?: boolean;
  sourceMapURL?: string;
}

/** Saves each script that a run sees, once, with its source map: the server is gone by the time they are read. */
export class ScriptStore {
  private readonly saves = new Map<string, Promise<boolean>>();

  constructor(private readonly scratchDir: string) {}

  /** Starts to save a script, and gives its key; undefined for one that cannot be the app's. */
  add(parsed: ParsedScript, session: Session): string | undefined {
    const key = scriptKeyOf(parsed);
    if (!key) return undefined;
    const save = (): Promise<boolean> => this.save(key, parsed, session).catch(() => false);
    // A page can be gone before it has handed over a script. The next page that has it is asked again.
    this.saves.set(key, this.saves.get(key)?.then((saved) => saved || save()) ?? save());
    return key;
  }

  /** Saves a style sheet as if it were a script, and gives its key. */
  async addSheet(url: string, hash: string, source: string): Promise<string | undefined> {
    const key = scriptKeyOf({ url, hash });
    if (!key || hasScript(this.scratchDir, key)) return key;
    const sourceMapURL = [...source.matchAll(/\/\*# sourceMappingURL=(\S+?)\s*\*\//g)].at(-1)?.[1];
    const map = await fetchMap({ url, sourceMapURL }).catch(() => undefined);
    writeScript(this.scratchDir, key, { url, isNamed: false, source, map });
    return key;
  }

  async settled(): Promise<void> {
    await Promise.all(this.saves.values());
  }

  private async save(key: string, parsed: ParsedScript, session: Session): Promise<boolean> {
    if (hasScript(this.scratchDir, key)) return true;
    const { scriptId, url, hasSourceURL: isNamed = false } = parsed;
    const reply = await session.send<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId });
    if (!reply) return false;
    const map = await fetchMap(parsed).catch(() => undefined);
    const isInline = parsed.startLine > 0 || parsed.startColumn > 0;
    writeScript(this.scratchDir, key, { url, isNamed, isInline, source: reply.scriptSource, map });
    return true;
  }
}

async function fetchMap({ url, sourceMapURL }: Pick<ParsedScript, 'url' | 'sourceMapURL'>): Promise<Script['map']> {
  if (!sourceMapURL) return undefined;
  if (sourceMapURL.startsWith('data:')) return { url, text: await (await fetch(sourceMapURL)).text() };
  const [script, map] = [new URL(url), new URL(sourceMapURL, url)];
  // The request carries the test's credentials, so it goes only to where the script came from.
  if (map.protocol !== script.protocol || map.host !== script.host) return undefined;
  if (map.protocol === 'file:') return { url: map.href, text: await readFile(map, 'utf8') };
  const request = await playwright().request.newContext();
  try {
    const response = await request.get(map.href, { timeout: MAP_TIMEOUT_MS, maxRedirects: 0 });
    return response.ok() ? { url: map.href, text: await response.text() } : undefined;
  } finally {
    await request.dispose();
  }
}
