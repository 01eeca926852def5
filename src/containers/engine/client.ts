// A small client of the Docker Engine API. Importing Testcontainers takes half a second, which the watchdog, `down`
// and a run after `pwlabs up` must not pay; and its calls cannot be cancelled.
import { request as httpRequest, type IncomingMessage, type RequestOptions } from 'node:http';
import path from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { json, text } from 'node:stream/consumers';
import { contentOf } from '../../shared/system/files.js';

/** Where an engine listens. Plain data, so that it can be handed to the watchdog. */
export interface Engine {
  /** As in DOCKER_HOST. */
  url: string;
  /** The folder of ca.pem, cert.pem and key.pem, for TLS. */
  certDir?: string;
  /** The Docker context that gave the address. */
  context?: string;
}

export interface CallOptions {
  /** Values that are not text are sent as JSON. */
  query?: Record<string, unknown>;
  headers?: Record<string, string>;
  body?: object;
  tar?: Readable;
  signal?: AbortSignal;
}

interface ReportLine {
  stream?: string;
  /** Newer engines send `errorDetail` alone. */
  error?: string;
  errorDetail?: { code?: number; message?: string };
}

type Route = `${'GET' | 'POST' | 'DELETE'} /${string}`;

/** Calls the engine, and gives the response unread. A refusal throws the engine's message, with its `statusCode`. */
export async function open(engine: Engine, route: Route, options: CallOptions = {}): Promise<IncomingMessage> {
  const { query = {}, headers, body, tar, signal } = options;
  const [method, pathname] = route.split(' ');
  const search = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    if (value !== undefined) search.set(key, typeof value === 'string' ? value : JSON.stringify(value));
  }
  const send: typeof httpRequest = engine.certDir ? require('node:https').request : httpRequest;
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const request = send({
      ...connectionTo(engine),
      method,
      path: `${pathname}?${search}`,
      headers: { 'content-type': tar ? 'application/x-tar' : 'application/json', ...headers },
      agent: false,
      signal,
    });
    request.on('response', resolve).on('error', reject);
    if (tar) pipeline(tar, request, (error) => error && reject(error));
    else request.end(body && JSON.stringify(body));
  });
  const { statusCode = 0 } = response;
  if (statusCode < 400) return response;
  throw Object.assign(new Error(messageIn(await text(response)) || `HTTP ${statusCode}`), { statusCode });
}

/** Calls the engine, and gives the JSON that it answers. */
export async function ask<T>(engine: Engine, route: Route, options?: CallOptions): Promise<T> {
  return (await json(await open(engine, route, options))) as T;
}

/** Calls the engine for the effect alone. */
export async function tell(engine: Engine, route: Route, options?: CallOptions): Promise<void> {
  await text(await open(engine, route, options));
}

/**
 * Reads the engine's report of a pull or a build, and adds what it prints to `output`. A failure comes as a line of
 * it, after HTTP 200.
 */
export async function follow(report: Readable, output: string[] = []): Promise<void> {
  let rest = '';
  // Not through readline, which would raise a later error of the stream where nobody listens.
  for await (const chunk of report.setEncoding('utf8')) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) readReportLine(line, output);
  }
  readReportLine(rest, output);
}

function readReportLine(line: string, output: string[]): void {
  const { stream, error, errorDetail }: ReportLine = JSON.parse(line.trim() || '{}');
  if (errorDetail || error) throw new Error(errorDetail?.message || error || `error ${errorDetail?.code}`);
  if (stream) output.push(stream);
}

/** Credentials as a header takes them: the URL alphabet with padding, which Node's `base64url` leaves out. */
export function encodeHeader(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString('base64').replaceAll('+', '-').replaceAll('/', '_');
}

/** For `catch`: turns "no such container", image or network into undefined. */
export function unlessMissing(error: unknown): undefined {
  if ((error as { statusCode?: number }).statusCode !== 404) throw error;
}

function connectionTo({ url, certDir }: Engine): RequestOptions {
  const socketPath = /^(?:unix|npipe):\/\/(.+)/.exec(url)?.[1];
  if (socketPath) return { socketPath };
  if (!/^(tcp|https?):\/\//.test(url)) throw new Error('it must start with unix://, npipe:// or tcp://');
  const { hostname, port } = new URL(url);
  const pem = (name: string): string => {
    const file = path.join(certDir ?? '', `${name}.pem`);
    const content = contentOf(file);
    if (content === undefined) throw new Error(`TLS is on, and ${file} cannot be read`);
    return content;
  };
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: port || (certDir ? 2376 : 2375),
    ...(certDir && { ca: pem('ca'), cert: pem('cert'), key: pem('key') }),
  };
}

function messageIn(answer: string): string | undefined {
  try {
    return JSON.parse(answer).message;
  } catch {
    return answer.trim();
  }
}
