// Preloaded into each Node process of a server that is being recorded. It talks to V8 in the process itself, so no
// debugging port is opened. Nothing that goes wrong here may disturb the server.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type Debugger, Session } from 'node:inspector';
import { createServer } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { threadId } from 'node:worker_threads';
import { attempt } from '../../shared/attempt.js';
import { memoize } from '../../shared/memoize.js';
import {
  answers,
  hasScript,
  now,
  type Script,
  type Slice,
  scriptKeyOf,
  serverReads,
  slices,
  writeScript,
} from '../coverage/journal.js';
import { callsAt, stretchesThatRan } from '../coverage/stretches.js';
import { watchReads } from '../reads/watch.js';
import { type AgentSettings, addressOf, channelsDir, LISTENS, SERVER_VARIABLE } from './channel.js';
import { keepOneRequire } from './node-options.js';
import { watchRequests } from './requests.js';

type Parsed = Debugger.ScriptParsedEventDataType;

const settings: AgentSettings | undefined = attempt(() => JSON.parse(process.env[SERVER_VARIABLE] ?? ''));
// Reading V8's counts resets them, so they are left to another tool that asked first.
if (settings && !process.env.NODE_V8_COVERAGE) attempt(() => record(settings));
keepOneRequire(__filename);

function record({ server, scratchDir, probe }: AgentSettings): void {
  const session = new Session();
  const keys = new Map<string, string>();
  const fresh = new Map<string, Parsed>();
  /** By the URL of their script, the places in the app's own code that have led to a read. */
  const sites = memoize(() => new Set<string>());
  let [from, isFirst, wasAsked] = [0, true, false];

  /** A session in its own thread answers at once. */
  function take(answeredProbe?: string): void {
    const to = now();
    session.post('Profiler.takePreciseCoverage', (_, reply) => {
      const ran = (reply?.result ?? []).flatMap(({ scriptId, url, functions }) => {
        const key = keys.get(scriptId);
        return key ? { key, url, functions } : [];
      });
      const scripts: Slice['scripts'] = [
        ...[...fresh.keys()].map((key): Slice['scripts'][number] => [key, []]),
        ...ran.map(({ key, functions }): Slice['scripts'][number] => [key, stretchesThatRan(functions)]),
      ];
      const sitesThatRan = ran.flatMap(({ url, functions }) =>
        [...sites(urlOf(url))].flatMap((site): Slice['sites'] => {
          const calls = callsAt(functions, Number.parseInt(site, 10));
          return calls > 0 ? [[site, calls]] : [];
        }),
      );
      const slice = { server, pid: process.pid, from, to, isFirst, probe: answeredProbe, scripts, sites: sitesThatRan };
      if (scripts.length > 0) slices.write(scratchDir, slice);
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
        wasAsked = true;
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
    const parsed = { ...params, url: urlOf(params.url) };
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

  const currentRequest = watchRequests({
    onAnswer: (answer) => answers.write(scratchDir, { ...answer, server }),
    onStart(address, { headers }, response) {
      const isProbe = !wasAsked && address === probe && !headers['user-agent'];
      // The start-up ends here. A server that a test has started may also be killed before it is ever asked.
      if (isProbe || isFirst) take();
      // Until the check succeeds, the server may still be setting itself up.
      const end = (): void => take(response.statusCode < 400 && !wasAsked ? address : undefined);
      if (isProbe) response.once('close', () => attempt(end));
      return isProbe;
    },
  });
  watchReads({
    scratchDir,
    onRead(read) {
      for (const site of read.chain) sites(urlOf(site.replace(/^\d+ /, ''))).add(site);
      serverReads.write(scratchDir, { ...read, server, request: currentRequest() });
    },
  });
}

function urlOf(name: string): string {
  return path.isAbsolute(name) ? pathToFileURL(name).href : name;
}

function mapOf({ url, sourceMapURL }: Parsed): Script['map'] {
  if (!sourceMapURL) return undefined;
  const [, form, data] = /^data:([^,]*),(.*)$/s.exec(sourceMapURL) ?? [];
  if (data !== undefined)
    return { url, text: form?.endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data) };
  const address = new URL(sourceMapURL, url);
  return { url: address.href, text: readFileSync(address, 'utf8') };
}
