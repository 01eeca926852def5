import type { Page } from '@playwright/test';

export class CatalogPage {
  constructor(private readonly page: Page) {}

  get products() {
    return this.page.getByRole('listitem');
  }

  async open() {
    await this.page.goto('/');
  }

  async search(text: string) {
    await this.page.getByLabel('Search').fill(text);
  }

  async add(name: string) {
    await this.page.getByRole('button', { name: `Add ${name}` }).click();
  }
}
