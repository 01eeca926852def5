// Preloaded into each Node process of a web server that is being recorded. It talks to V8 in the process itself, so no
// debugging port is opened. Nothing that goes wrong here may disturb the server.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type Debugger, Session } from 'node:inspector';
import { createServer } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { threadId } from 'node:worker_threads';
import { attempt } from '../../shared/attempt.js';
import { hasScript, now, type Script, type Slice, scriptKeyOf, slices, writeScript } from '../coverage/journal.js';
import { stretchesThatRan } from '../coverage/stretches.js';
import { addressOf, channelsDir, LISTENS, SERVER_VARIABLE } from './channel.js';

type Parsed = Debugger.ScriptParsedEventDataType;

const [, place, dir] = /^(\d+):(.+)$/s.exec(process.env[SERVER_VARIABLE] ?? '') ?? [];
// Reading V8's counts resets them, so they are left to another tool that asked first.
if (place && dir && !process.env.NODE_V8_COVERAGE) attempt(() => record(Number(place), dir));

function record(server: number, scratchDir: string): void {
  const session = new Session();
  const keys = new Map<string, string>();
  const fresh = new Map<string, Parsed>();
  let [from, isFirst] = [0, true];

  /** A session in its own thread answers at once. */
  function take(): void {
    const to = now();
    session.post('Profiler.takePreciseCoverage', (_, reply) => {
      const ran = (reply?.result ?? []).flatMap(({ scriptId, functions }): Slice['scripts'] => {
        const key = keys.get(scriptId);
        return key ? [[key, stretchesThatRan(functions)]] : [];
      });
      const scripts = [...[...fresh.keys()].map((key): Slice['scripts'][number] => [key, []]), ...ran];
      if (scripts.length > 0) slices.write(scratchDir, { server, from, to, isFirst, scripts });
    });
    for (const [key, parsed] of fresh) if (!hasScript(scratchDir, key)) save(key, parsed);
    fresh.clear();
    [from, isFirst] = [to, false];
  }

  function save(key: string, parsed: Parsed): void {
    const { scriptId, url, hasSourceURL: isNamed = false } = parsed;
    session.post('Debugger.getScriptSource', { scriptId }, (_, reply) => {
      if (reply)
        writeScript(scratchDir, key, { url, isNamed, source: reply.scriptSource, map: attempt(() => mapOf(parsed)) });
    });
  }

  function listen(): void {
    const id = `${process.pid}-${threadId}`;
    mkdirSync(channelsDir(scratchDir), { recursive: true });
    const listener = createServer((socket) => {
      socket.unref().on('error', () => {});
      socket.on('data', () => {
        attempt(take);
        socket.write('.');
      });
    });
    listener
      .on('error', () => {})
      .listen({ path: addressOf(scratchDir, id), exclusive: true })
      .unref();
    writeFileSync(path.join(channelsDir(scratchDir), id + LISTENS), '');
  }

  session.connect();
  session.post('Debugger.enable');
  session.post('Debugger.setSkipAllPauses', { skip: true });
  session.post('Profiler.enable');
  // Counting by block leaves V8's optimizer on, which counting by function does not.
  session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  session.on('Debugger.scriptParsed', ({ params }) => {
    const parsed = { ...params, url: path.isAbsolute(params.url) ? pathToFileURL(params.url).href : params.url };
    const key = scriptKeyOf(parsed);
    if (!key) return;
    // Most processes are only a package's, as npm and a loader are, and are never asked.
    if (keys.size === 0) {
      from = now();
      process.nextTick(() => attempt(listen));
      process.on('exit', () => attempt(take));
    }
    keys.set(parsed.scriptId, key);
    fresh.set(key, parsed);
  });
}

function mapOf({ url, sourceMapURL }: Parsed): Script['map'] {
  if (!sourceMapURL) return undefined;
  const [, form, data] = /^data:([^,]*),(.*)$/s.exec(sourceMapURL) ?? [];
  if (data !== undefined)
    return { url, text: form?.endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data) };
  const address = new URL(sourceMapURL, url);
  return { url: address.href, text: readFileSync(address, 'utf8') };
}
