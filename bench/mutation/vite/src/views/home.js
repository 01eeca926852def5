import logo from '../assets/logo.png';
import { APP_NAME } from '../constants.js';

export function render(main) {
  main.innerHTML = `<h1>Your ${APP_NAME}</h1><img alt="Logo" src="${logo}"><img alt="Banner" src="/banner.svg">`;
}
