import help from '../assets/help.txt?raw';

export async function render(main) {
  const { state } = await (await fetch('/status.json')).json();
  main.innerHTML = `<p>${help}</p><address>${import.meta.env.VITE_SUPPORT_EMAIL}</address><output>${state}</output>`;
}
