// The project that profile.v2.json was recorded in. Its names must stay as they are.

const asks = (name, path) => `test('${name}', ({ request }) => request.get('${path}'));`;

export const SHOP = {
  'playwright.config.js': `module.exports = {
    use: { baseURL: 'http://127.0.0.1:' + process.env.PORT },
    webServer: { command: 'node server.js', port: Number(process.env.PORT) },
    projects: [{ name: 'api' }],
  };`,
  'server.js': `const { routes } = require('./routes.js');
    require('node:http').createServer(({ url }, reply) => reply.end(String(routes[url]()))).listen(process.env.PORT, '127.0.0.1');`,
  'routes.js': `const { Cart } = require('./cart.js');
    const cart = new Cart();
    exports.routes = { '/add': () => cart.add(3), '/total': () => cart.total, '/clear'() { return cart.clear(); } };`,
  'cart.js': `class Cart {
      #prices = [];
      add(price) { return this.#prices.push(price); }
      get total() { return this.#prices.reduce((sum, price) => sum + price, 0); }
      clear() { return this.#prices.splice(0); }
    }
    exports.Cart = Cart;`,
  'cart.spec.js': `const { test } = require('@playwright/test');
    test.describe('cart', () => { ${asks('adds', '/add')} ${asks('sums', '/total')} });
    ${asks('clears', '/clear')}`,
};
