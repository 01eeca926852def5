import { describe, expect, test } from 'vitest';
import { setUpFunctions } from '../../../src/profile/functions/set-up.js';
import { functionSpans } from '../../../src/profile/functions/spans.js';

/** `route.ts` is the fresh file. Every function ran, except the `idle` ones. */
function setUpBy(route: string, others: Record<string, string> = {}, idle: string[] = []): string[] {
  const files = { 'route.ts': route, ...others };
  const namesIn = (file: string): string[] => functionSpans(file, files[file])?.map(({ name }) => name) ?? [];
  const ran = new Map(
    Object.keys(files).map((file) => [file, new Set(namesIn(file).filter((name) => !idle.includes(name)))]),
  );
  return [...setUpFunctions(['route.ts'], ran, (file) => files[file]).values()].flatMap((names) => [...names]).sort();
}

const HANDLER = 'export function GET() { respond(); } function respond() {}';

describe('the functions that a module calls while it loads', () => {
  test.each([
    ['a call', 'const RATE = rate(); function rate() { base(); } const base = () => 1;', ['base', 'rate']],
    [
      'a constructor, with its fields and its superclass',
      `class Base { constructor() {} } function rows() {}
       class Table extends Base { rows = rows(); constructor() { super(); this.fill(); } fill() {} find() {} }
       const table = new Table();`,
      ['Base › constructor', 'Table › constructor', 'Table › fill', 'rows'],
    ],
    ['a function that is called in place', 'const A = (() => inner())(); function inner() {}', ['A', 'inner']],
    ['a named callback', 'const ALL = items.map(fn); function fn() {}', ['fn']],
    ['a callback', 'const ALL = items.map((item) => item.id);', ['ALL › map()']],
    ['an awaited call', 'const db = await open(); async function open() {}', ['open']],
    ['a getter', 'const it = { get rate() {}, other() {} }; const RATE = it.rate;', ['it › rate']],
    ['a list of steps', 'function a() {} const steps = [a]; for (const step of steps) step();', ['a']],
    ['a list with a method', 'function a() {} const steps = [a]; steps.forEach((s) => s());', ['a', 'forEach()']],
    ['a static field', 'class A { static rate = rate(); } function rate() {}', ['rate']],
    ['a returned function', 'const make = () => () => 1; const get = make(); get();', ['make', 'make › ()']],
    ['a callback that is called', 'function run(fn) { fn(); } const A = run(() => 1);', ['A › run()', 'run']],
    ['a default value', 'function a(b = c()) {} function c() {} a();', ['a', 'c']],
  ])('include %s', (_, code, names) => {
    expect(setUpBy(`${code} ${HANDLER}`)).toEqual(names);
  });

  test.each([
    ['a page', 'export default function Page() { helper(); } function helper() {}'],
    ['a page that is exported by name', 'const Page = () => 1; export default Page; export { Page as Other };'],
    ['exports of CommonJS', 'function a() {} module.exports = { a, b() {} }; exports.c = () => 1;'],
    ['a table of handlers', 'function a() {} export const routes = { a, b: () => 1 };'],
    ['a class', 'export class A { size = size(); constructor() {} } function size() {}'],
    ['handlers of a router', `function a() {} router.get('/a', a); router.post('/b', () => 1);`],
    ['a wrapped component', 'export const A = memo(() => 1);'],
  ])('leave out %s', (_, code) => {
    expect(setUpBy(`${code} ${HANDLER}`)).toEqual([]);
  });

  test('include a wrapper, and not the handler that it wraps', () => {
    const auth = 'export function withAuth(handler) { return (request) => handler(request); }';
    const route = `import { withAuth } from './auth'; export const GET = withAuth(async () => 1);`;
    expect(setUpBy(route, { 'auth.ts': auth })).toEqual(['withAuth']);
  });

  test('are followed through imports, but not from the top level of a file that was loaded before', () => {
    const others = {
      'rate.ts': 'export default function computeRate() {} export function tax() {} function old() {} old();',
      'page.ts': 'export default function Page() {}',
    };
    const route = `import rate, { tax as vat } from './rate'; import Page from './page'; const A = rate() + vat();`;
    expect(setUpBy(route, others)).toEqual(['computeRate', 'tax']);
  });

  test('are not followed through a function that did not run', () => {
    expect(setUpBy('if (debug) a(); function a() { b(); } function b() {}', {}, ['a'])).toEqual([]);
  });

  test('are none for a file that does not parse', () => {
    expect(setUpBy('a(', { 'a.ts': 'export function a() {}' })).toEqual([]);
  });
});
