import { test as base } from '@playwright/test';
import { CartPage } from './pages/cart.js';
import { CatalogPage } from './pages/catalog.js';
import { LoginPage } from './pages/login.js';

export { expect } from '@playwright/test';

export const test = base.extend<{ catalog: CatalogPage; cart: CartPage; login: LoginPage }>({
  catalog: async ({ page }, use) => use(new CatalogPage(page)),
  cart: async ({ page }, use) => use(new CartPage(page)),
  login: async ({ page }, use) => use(new LoginPage(page)),
});
