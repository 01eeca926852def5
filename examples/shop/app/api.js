import { randomUUID } from 'node:crypto';

const PASSWORDS = new Map([
  ['admin', 'open-sesame'],
  ['shopper', 'window-shopping'],
]);
const PRODUCTS = [
  { id: 1, name: 'Teapot', cents: 2400 },
  { id: 2, name: 'Green tea', cents: 650 },
  { id: 3, name: 'Mug', cents: 900 },
];

/** The shop's routes. Each gets the signed-in user and the request's JSON, and gives [status, body, headers]. */
export function createRoutes(store) {
  let couponsUsed = 0;
  const totalOf = (ids) => ids.reduce((sum, id) => sum + (PRODUCTS.find((item) => item.id === id)?.cents ?? 0), 0);
  const signedIn = (route) => (call) => (call.user ? route(call) : [401, { error: 'Sign in first' }]);

  return {
    'GET /api/health': () => [200, { store: store.kind }],
    'GET /api/products': () => [200, PRODUCTS],
    'GET /api/me': signedIn(({ user }) => [200, { username: user }]),

    'POST /api/login': async ({ body: { username, password } }) => {
      if (!password || PASSWORDS.get(username) !== password) return [401, { error: 'Wrong name or password' }];
      const id = randomUUID();
      await store.addSession(id, username);
      console.log(`${username} logged in`);
      return [200, { username }, { 'set-cookie': `session=${id}; Path=/; HttpOnly; SameSite=Lax; Max-Age=3600` }];
    },

    // A planted fault, for burn-in to catch: every second coupon is priced before its discount is in.
    'POST /api/quote': ({ body: { items, coupon } }) => {
      const discounted = coupon === 'HALF' && ++couponsUsed % 2 === 1;
      return [200, { cents: totalOf(items) / (discounted ? 2 : 1) }];
    },

    'POST /api/orders': signedIn(async ({ user, body: { items } }) =>
      items?.length ? [201, await store.addOrder(user, totalOf(items))] : [400, { error: 'The cart is empty' }],
    ),
    'GET /api/orders': signedIn(async ({ user }) => [
      200,
      (await store.orders()).filter((order) => order.username === user),
    ]),
    'GET /api/admin/orders': signedIn(async ({ user }) =>
      user === 'admin' ? [200, await store.orders()] : [403, { error: 'Admins only' }],
    ),

    // A planted fault, for the cancellation to cut off: it never answers.
    'GET /api/export': ({ closed }) => closed.then(() => console.log('the hung export was cancelled by its client')),
  };
}
