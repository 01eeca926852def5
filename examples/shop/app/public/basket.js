export function basketItems() {
  return JSON.parse(localStorage.getItem('basket') ?? '[]');
}

export function addToBasket(id) {
  localStorage.setItem('basket', JSON.stringify([...basketItems(), id]));
}

export function emptyBasket() {
  localStorage.removeItem('basket');
}
