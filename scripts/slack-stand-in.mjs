// A stand-in for Slack on loopback, for the tests and the demo. It holds a message to Slack's documented limits, and
// refuses as Slack does: a webhook with a status and a code, the Web API with 200 and `{ ok: false, error }`.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

const WEBHOOK_PATH = '/services/T0000/B0000/standInWebhookSecret';
const TOKEN = 'xoxb-stand-in-token';
/** The bot was invited to the first alone. */
const CHANNELS = { '#ci': 'C0000CI', '#uninvited': 'C0000NO' };

/**
 * Starts the stand-in. `messages` are the payloads that it accepted, `replies` those sent to `responseUrl`, `uploads`
 * the shared files, `refusals` the limits that were broken, and `requests` the path and time of every request.
 * `answerNext({ status, body, headers } | 'drop' | 'hang', …)` scripts the next answers; undefined is the usual one.
 */
export async function startSlack({
  refuseMarkdown = false,
  longest = 11_000,
  scopes = ['chat:write', 'files:write'],
} = {}) {
  const seen = { messages: [], replies: [], uploads: [], refusals: [], requests: [] };
  const scripted = [];
  const files = new Map();

  // Slack documents no such limit; its users report it.
  const isTooLong = ({ blocks = [] }) => JSON.stringify(blocks).length > longest;

  function accept(list, payload) {
    const problems = problemsWith(payload);
    seen.refusals.push(...problems);
    if (problems.length === 0) list.push(payload);
    return problems.length === 0;
  }

  function webhook(list, payload) {
    if (!payload) return { status: 400, body: 'invalid_payload' };
    if (refuseMarkdown && payload.blocks?.some(({ type }) => type === 'markdown')) return { status: 500, body: '' };
    if (isTooLong(payload)) return { status: 400, body: 'msg_blocks_too_long' };
    return accept(list, payload) ? { body: 'ok' } : { status: 400, body: 'invalid_blocks' };
  }

  const methods = {
    'chat.postMessage'(payload) {
      const channel = CHANNELS[payload.channel] ?? Object.values(CHANNELS).find((id) => id === payload.channel);
      if (!channel) return { error: 'channel_not_found' };
      if (channel !== CHANNELS['#ci']) return { error: 'not_in_channel' };
      if (isTooLong(payload)) return { error: 'msg_blocks_too_long' };
      if (!accept(seen.messages, payload)) return { error: 'invalid_blocks' };
      return { channel, ts: `1700000000.${String(seen.messages.length).padStart(6, '0')}` };
    },
    'files.getUploadURLExternal'({ filename, length }) {
      if (!filename || !(length > 0)) return { error: 'invalid_arguments' };
      const id = `F${files.size}`;
      files.set(id, { filename });
      return { file_id: id, upload_url: `${origin}/upload/${id}` };
    },
    'files.completeUploadExternal'({ files: list, channel_id, thread_ts }) {
      if (channel_id !== CHANNELS['#ci']) return { error: 'invalid_channel' };
      const shared = typeof list === 'string' ? JSON.parse(list) : list;
      if (!shared.every(({ id }) => files.get(id)?.bytes)) return { error: 'file_not_found' };
      seen.uploads.push(...shared.map(({ id, title }) => ({ ...files.get(id), title, thread_ts })));
      return {};
    },
  };

  function api(method, request, body) {
    if (!request.headers.authorization) return { error: 'not_authed' };
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return { error: 'invalid_auth' };
    if (!methods[method]) return { error: 'unknown_method' };
    const needed = method.startsWith('files.') ? 'files:write' : 'chat:write';
    if (!scopes.includes(needed)) return { error: 'missing_scope', needed };
    // files.getUploadURLExternal reads no JSON.
    const isJson = request.headers['content-type']?.includes('json') && method !== 'files.getUploadURLExternal';
    const fields = isJson ? parseJson(body) : Object.fromEntries(new URLSearchParams(String(body)));
    return fields ? methods[method](fields) : { error: 'invalid_json' };
  }

  function route(request, body) {
    const [, area, name] = request.url.split('/');
    if (request.url === WEBHOOK_PATH) return webhook(seen.messages, parseJson(body));
    if (area === 'actions') return webhook(seen.replies, parseJson(body));
    if (area === 'upload' && files.has(name)) {
      files.get(name).bytes = body;
      return { body: `OK - ${body.length}` };
    }
    if (area !== 'api') return { status: 404, body: 'no_service' };
    const answer = api(name, request, body);
    return { body: JSON.stringify({ ok: !answer.error, ...answer }), headers: { 'content-type': 'application/json' } };
  }

  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;
    seen.requests.push({ path: request.url, at: Date.now() });
    const answer = scripted.shift() ?? route(request, body);
    if (answer === 'drop') request.socket.destroy();
    else if (answer !== 'hang') response.writeHead(answer.status ?? 200, answer.headers).end(answer.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;

  return {
    ...seen,
    webhook: `${origin}${WEBHOOK_PATH}`,
    apiUrl: `${origin}/api/`,
    responseUrl: `${origin}/actions/T0000/reply`,
    token: TOKEN,
    channel: '#ci',
    answerNext: (...answers) => void scripted.push(...answers),
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** Each of Slack's limits that a payload breaks. */
export function problemsWith({ text, blocks = [] }) {
  const problems = [];
  const check = (holds, problem) => void (holds || problems.push(problem));
  const sized = (value, least, most, what) =>
    check(value?.length >= least && value.length <= most, `${what} must have a length of ${least} to ${most}`);
  const optional = (value, most, what) => value === undefined || sized(value, 1, most, what);
  const unique = (ids, what) => check(new Set(ids).size === ids.length, `${what} is repeated`);
  const plain = (object, most, what) => {
    check(object?.type === 'plain_text', `${what} must be plain text`);
    sized(object?.text, 1, most, what);
  };

  function element(item) {
    optional(item.action_id, 255, 'action_id');
    if (item.type === 'mrkdwn' || item.type === 'plain_text') sized(item.text, 1, 3000, 'a text');
    if (item.type === 'image') sized(item.alt_text, 1, 2000, 'alt_text');
    if (item.type === 'image' && !item.slack_file) sized(item.image_url, 1, 3000, 'image_url');
    if (item.type === 'button') {
      plain(item.text, 75, "a button's text");
      optional(item.url, 3000, "a button's url");
      check(item.url === undefined || URL.canParse(item.url), "a button's url must be a URL");
      optional(item.value, 2000, "a button's value");
    }
    if (item.placeholder) plain(item.placeholder, 150, 'a placeholder');
    if (item.type === 'static_select' && !item.option_groups) sized(item.options, 1, 100, 'options');
    for (const option of item.options ?? []) {
      sized(option.text?.text, 1, 75, "an option's text");
      sized(option.value, 1, 75, "an option's value");
    }
  }

  check(text || blocks.length > 0, 'a message needs text or blocks');
  optional(text, 3999, 'text');
  sized(blocks, 0, 50, 'blocks');
  sized(JSON.stringify(blocks), 0, 11_000, 'all blocks');
  for (const block of blocks) {
    check(typeof block?.type === 'string', 'a block needs a type');
    optional(block?.block_id, 255, 'block_id');
    if (block?.type === 'header') plain(block.text, 150, 'a header');
    if (block?.type === 'image') element(block);
    if (block?.type === 'markdown') sized(block.text, 1, 12_000, 'a markdown block');
    if (block?.type === 'section') {
      if (block.text || !block.fields) sized(block.text?.text, 1, 3000, "a section's text");
      optional(block.fields, 10, 'fields');
      for (const field of block.fields ?? []) sized(field.text, 1, 2000, 'a field');
      if (block.accessory) element(block.accessory);
    }
    if (block?.type === 'context' || block?.type === 'actions') {
      sized(block.elements, 1, block.type === 'context' ? 10 : 25, `the elements of ${block.type}`);
      block.elements?.forEach(element);
      unique(block.elements?.flatMap((item) => item.action_id ?? []) ?? [], 'an action_id');
    }
  }
  const ids = blocks.flatMap((block) => block?.block_id ?? []);
  unique(ids, 'a block_id');
  JSON.stringify([text, blocks], (_, value) => {
    check(typeof value !== 'string' || value.isWellFormed(), 'a text holds half a character');
    return value;
  });
  return problems;
}

function parseJson(body) {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}
