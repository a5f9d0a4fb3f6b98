import { expect, test } from 'vitest';
import { html, table } from '../../../engine/report/html/markup.ts';
import { page } from '../../../engine/report/html/page.ts';

const HOSTILE = `<img src=x onerror="alert('&')">`;
const ESCAPED = '&lt;img src=x onerror=&quot;alert(&#39;&amp;&#39;)&quot;&gt;';

test('a name stays text in an element and in an attribute', () => {
  expect(html`<b title="${HOSTILE}">${HOSTILE}</b>`.text).toBe(`<b title="${ESCAPED}">${ESCAPED}</b>`);
});

test('nested templates and lists are escaped once, and absent parts leave nothing', () => {
  const parts = [html`<i>${'<'}</i>`, ['>', 0], false, null, undefined];
  expect(html`<b>${parts}</b>`.text).toBe('<b><i>&lt;</i>&gt;0</b>');
});

test('a page escapes its title and the cells of its tables', () => {
  const body = table([HOSTILE], [{ heading: 'Cell', cell: (name) => name }]);
  const text = page({ kind: 'Report', title: HOSTILE, body });
  expect(text).not.toContain('<img');
  expect(text.split(ESCAPED)).toHaveLength(4);
});
