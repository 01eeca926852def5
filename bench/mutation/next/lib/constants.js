export const SHOP_NAME = 'Leaf and Kettle';
export const MAX_QUANTITY = 3;
export const FREE_SHIPPING_FROM = 3000;
