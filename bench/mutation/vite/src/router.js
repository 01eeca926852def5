const routes = {
  '/': () => import('./views/home.js'),
  '/notes': () => import('./views/notes.js'),
  '/count': () => import('./views/count.js'),
  '/help': () => import('./views/help.js'),
};

export async function showRoute(main) {
  const load = routes[location.hash.slice(1) || '/'];
  if (!load) return showNotFound(main);
  const { render } = await load();
  await render(main);
}

function showNotFound(main) {
  main.innerHTML = '<h1>No such page</h1>';
}
