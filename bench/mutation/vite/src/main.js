import { showRoute } from './router.js';
import './styles/main.css';

const main = document.querySelector('main');
document.querySelector('footer').textContent = `Version ${import.meta.env.VERSION}`;
addEventListener('hashchange', () => showRoute(main));
showRoute(main);
