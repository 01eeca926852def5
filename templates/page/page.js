const rows = [...document.querySelectorAll('#tests tbody')];
const [filter, more, shown] = ['filter', 'more', 'shown'].map((id) => document.getElementById(id));
let most = Number(document.querySelector('#tests table')?.dataset.first);

function showRows() {
  const words = filter.value.toLowerCase().split(/\s+/);
  let found = 0;
  for (const row of rows) {
    const text = row.firstElementChild.textContent.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word)) || ++found > most;
  }
  more.hidden = found <= most;
  const visible = Math.min(found, most);
  shown.value = visible < rows.length ? `${visible} of ${rows.length} shown` : '';
}

async function copy(button) {
  const command = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(command.textContent);
    button.textContent = 'Copied';
  } catch {
    // A page that is served over plain HTTP has no clipboard.
    getSelection().selectAllChildren(command);
    button.textContent = 'Selected';
  }
  button.addEventListener('blur', () => button.replaceChildren('Copy'), { once: true });
}

if (filter) {
  showRows();
  filter.addEventListener('input', showRows);
  more.addEventListener('click', () => {
    const next = rows.findLast((row) => !row.hidden);
    most = Infinity;
    showRows();
    next.querySelector('a')?.focus();
  });
}
document.addEventListener('click', ({ target }) => target.matches('.copy') && copy(target));
