import type { Page } from '@playwright/test';

export class CartPage {
  constructor(private readonly page: Page) {}

  get status() {
    return this.page.getByRole('status');
  }

  async open() {
    await this.page.goto('/cart');
  }

  async applyCoupon(code: string) {
    await this.page.getByLabel('Coupon').fill(code);
    await this.page.getByRole('button', { name: 'Apply' }).click();
  }

  async checkOut() {
    await this.page.getByRole('button', { name: 'Check out' }).click();
  }
}
