import { adminView } from './views/admin.js';
import { cartView } from './views/cart.js';
import { catalogView } from './views/catalog.js';
import { loginView } from './views/login.js';
import { ordersView } from './views/orders.js';

const views = { '/cart': cartView, '/orders': ordersView, '/admin': adminView, '/login': loginView };

(views[location.pathname] ?? catalogView)(document.querySelector('main'));
