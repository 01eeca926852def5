const GREY_HEADING = ['rgb(20, 83, 45)', 'rgb(200, 200, 200)'];

/** Each name has its edits by file: a text and its replacement, or the file's whole content. */
export default {
  'config: a redirect': { 'next.config.mjs': ["destination: '/teas'", "destination: '/about'"] },
  'layout: a link': { 'app/layout.jsx': ['href="/about"', 'href="/newsletter"'] },
  'global CSS': { 'app/globals.css': GREY_HEADING },
  'global CSS, beside a harmless edit': {
    'app/globals.css': GREY_HEADING,
    'app/api/shipping/route.js': ["get('total'))", "get('total') ?? 0)"],
  },
  'CSS module': { 'components/tea-card.module.css': ['12px', '0'] },
  'static page: home': { 'app/page.jsx': ['Welcome to', 'Goodbye from'] },
  'static page: about': { 'app/about/page.jsx': ['About us', 'About'] },
  'static page: newsletter': { 'app/newsletter/page.jsx': ['Our newsletter', 'News'] },
  'not-found page': { 'app/not-found.jsx': ['We do not have that', 'Error'] },
  'dynamic page': { 'app/teas/page.jsx': ["{ q = '' }", "{ query: q = '' }"] },
  'dynamic page: force-static': {
    'app/teas/page.jsx': ['export default', "export const dynamic = 'force-static';\n\nexport default"],
  },
  'slug page': { 'app/teas/[slug]/page.jsx': ['<h1>{tea.name}', '<h1>{tea.slug}'] },
  'slug page: metadata': { 'app/teas/[slug]/page.jsx': ['?.name', '?.slug'] },
  'route handler': { 'app/api/shipping/route.js': ["get('total')", "get('sum')"] },
  'route handler: force-static': {
    'app/api/shipping/route.js': ['export function', "export const dynamic = 'force-static';\n\nexport function"],
  },
  // It lets the readiness check through, so that a test fails and not the wait for the server.
  'new proxy': {
    'proxy.ts': `export function proxy(): Response {
  return new Response('Down for maintenance', { status: 503 });
}

export const config = { matcher: '/((?!robots.txt).*)' };
`,
  },
  'server action': { 'app/newsletter/actions.js': ["includes('@')", "includes('a')"] },
  'server component': { 'components/tea-card.jsx': ['tea.cents', 'tea.price'] },
  'client component: markup': { 'components/sign-up-form.jsx': ['{message}', '{message.length}'] },
  'client component: more': { 'components/quantity.jsx': ['Math.min', 'Math.max'] },
  'client component: reset': { 'components/quantity.jsx': ['setCount(1)', 'setCount(0)'] },
  hook: { 'lib/use-hydrated.js': ['setHydrated(true)', 'setHydrated(false)'] },
  'constant of the server': { 'lib/constants.js': ['3000', '5000'] },
  'constant of the browser': { 'lib/constants.js': ['MAX_QUANTITY = 3', 'MAX_QUANTITY = 2'] },
  'constant of a static page': { 'lib/constants.js': ['Leaf and Kettle', 'Leaf'] },
  'shared lib: formatPrice': { 'lib/money.js': ['toFixed(2)', 'toFixed(1)'] },
  'shared lib: totalOf': { 'lib/money.js': ['cents * count', 'cents + count - 1'] },
  'shared lib: shippingFor': { 'lib/money.js': ['>=', '>'] },
  'server lib: searchTeas': { 'lib/teas.js': ['query.toLowerCase()', 'query'] },
  'server lib: findTea': { 'lib/teas.js': ['tea.slug === slug)', 'tea.slug === slug) ?? teas[0]'] },
  'server lib: readContent': { 'lib/content.js': ['${name}.txt', 'brewing.txt'] },
  'imported JSON': { 'data/teas.json': ['900', '990'] },
  'file read by a static page': { 'content/about.txt': ['1987', '1978'] },
  'file read for a request': { 'content/brewing.txt': ['three', 'thirty'] },
  'public image': { 'public/logo.png': 'not an image' },
  'public text': { 'public/robots.txt': ['Disallow', 'Allow'] },
};
