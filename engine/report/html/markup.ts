/** Text that is markup already. Everything else is escaped on its way into a template. */
export class Markup {
  constructor(readonly text: string) {}
}

/** Lists are joined; `false`, `null` and `undefined` leave nothing, so that parts can be optional. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/** A template for HTML and SVG in which users' names stay text, in elements and quoted attributes alike. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(
    parts.map((part, index) => part.replace(/\n\s+/g, '\n') + render(contents[index])).join(''),
  );
}

export interface Column<Row> {
  heading: Content;
  cell: (row: Row) => Content;
  /** `number` aligns right; `name` is for identifiers, which may break anywhere. */
  style?: 'number' | 'name';
}

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Markup {
  const headings = columns.map(({ heading, style }) => html`<th class="${style}">${heading}</th>`);
  const cells = (row: Row) => columns.map(({ cell, style }) => html`<td class="${style}">${cell(row)}</td>`);
  return html`<table>
    <thead>
      <tr>
        ${headings}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        (row) =>
          html`<tr>
            ${cells(row)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

/** Terms with their values, in two columns. */
export function facts(entries: readonly (readonly [term: Content, value: Content])[]): Markup {
  return html`<dl>
    ${entries.map(
      ([term, value]) =>
        html`<dt>${term}</dt>
          <dd>${value}</dd>`,
    )}
  </dl>`;
}

export function section(heading: string, ...body: Content[]): Markup {
  return html`<section>
    <h2>${heading}</h2>
    ${body}
  </section>`;
}

export type Tone = 'good' | 'warn' | 'bad';

// The sign carries the meaning too, for print and for readers who cannot tell the colours apart.
const TONE_SIGNS: Record<Tone, string> = { good: '✓', warn: '!', bad: '✕' };

export function badge(tone: Tone, text: Content): Markup {
  return html`<span class="badge ${tone}">${TONE_SIGNS[tone]} ${text}</span>`;
}

/** The finding that a page opens with. */
export function banner(tone: Tone, headline: Content, detail: Content): Markup {
  return html`<div class="banner ${tone}">
    <span class="sign" aria-hidden="true">${TONE_SIGNS[tone]}</span>
    <div>
      <strong>${headline}</strong>
      <p>${detail}</p>
    </div>
  </div>`;
}
