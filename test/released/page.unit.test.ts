// page.html was written by the release 885e03f, and stays as it is.
import path from 'node:path';
import { expect, test } from 'vitest';
import { documentOf } from '../../src/burn-in/page/document.js';
import { readPages } from '../../src/burn-in/page/file.js';
import { joinPages } from '../../src/burn-in/page/join.js';

test("a page's data of version 1 opens whole, and is joined and drawn again", () => {
  const pages = readPages([path.join(import.meta.dirname, 'page.html')]);
  const joined = joinPages(pages);
  expect(joined.tests).toEqual(pages[0].tests);
  const document = documentOf(joined).replace(/<script type="application\/json".*?<\/script>/, '');
  for (const part of ['3 tests: 1 stable, 1 fragile, 1 flaky', 'Run 2', '--provoke-with=order', 'Received: 1']) {
    expect(document).toContain(part);
  }
});
