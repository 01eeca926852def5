const page = (script, html = '') => `<!doctype html>
  <input id="field"><button id="go">Go</button><output id="out"></output><output id="side"></output>${html}
  <script>
    const get = (url, options) => fetch(url, options).then((response) => response.text());
    const query = new URLSearchParams(location.search);
    ${script}
  </script>`;

module.exports = {
  load: page(`get('/echo?text=loaded').then((text) => { out.value = text; });`),
  click: page(`go.onclick = async () => { out.value = await get('/echo?text=done&ms=' + (query.get('ms') ?? 0)); };`),
  two: page(`
    get('/echo/name?text=Ann').then((text) => { side.value = text; });
    get('/echo/orders?text=3&ms=60').then((text) => { out.value = text; });`),
  hydrate: page(`import('/hydrate.js').then(() => { side.value = 'ready'; });`),
  search: page(`
    field.oninput = async () => {
      const text = await get('/echo?text=' + field.value);
      if (!query.has('guarded') || text === field.value) out.value = text;
    };`),
  notes: page(`
    const list = '/lists/' + query.get('owner');
    get(list).then((text) => { out.value = text; });
    go.onclick = () => get(list, { method: 'POST', body: field.value }).then(() => { side.value = 'saved'; });`),
  debounce: page(`
    let timer;
    field.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(() => { out.value = field.value; }, 300);
    };`),
  drawer: page(
    `go.onclick = () => { drawer.style.width = '200px'; };`,
    '<div id="drawer" style="width: 0; height: 20px; transition: width 200ms linear"></div>',
  ),
  toast: page(`
    go.onclick = () => {
      out.value = 'Saved';
      side.value = 'Last saved just now';
      setTimeout(() => { out.value = ''; }, 300);
    };`),
  popup: page(`go.onclick = () => setTimeout(() => window.open('/load'), 120);`),
  today: page(`out.value = new Date().toLocaleDateString('sv');`),
  rows: page(`
    const rows = new Set();
    go.onclick = () => {
      rows.add(query.has('uuid') ? crypto.randomUUID() : Math.floor(Math.random() * 1000));
      out.value = rows.size;
    };`),
  chain: page(
    `(async () => { for (let step = 1; step <= 10; step++) out.value = await get('/echo?text=' + step); })();`,
  ),
  countdown: page(`
    const tick = (left) => { out.value = left; if (left > 0) setTimeout(tick, 60, left - 1); };
    go.onclick = () => tick(10);`),
  banner: page(`
    go.onclick = () => {
      setTimeout(() => { out.value = 'gone'; }, 600);
      setTimeout(() => { out.value = 'shown'; side.value = 'was shown'; }, 200);
    };`),
  idle: page(`setTimeout(() => { out.value = 'away'; }, 400); setTimeout(() => { out.value = 'signed out'; }, 60000);`),
  shortcut: page(`
    let first = -Infinity;
    onkeydown = ({ key }) => {
      if (key === 'g') first = performance.now();
      if (key === 'i' && performance.now() - first < 350) out.value = 'inbox';
    };`),
  offline: page(`go.onclick = async () => { out.value = await get('/echo?text=online').catch(() => 'offline'); };`),
  live: page(`
    setInterval(() => get('/echo?text=' + Date.now()).then((text) => { side.value = text; }), 100);
    go.onclick = async () => { out.value = await get('/echo/save?text=done'); };`),
};
