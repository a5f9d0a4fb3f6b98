import type { SourceLine } from '../model/timing.ts';
import { ABSENT, briefSource, shortened, sourceText } from '../wording.ts';
import { html } from './markup.ts';
import type { Content, Markup } from './markup.ts';

const NAME_LENGTH = 44;
/** A longer list starts folded. It prints in full all the same. */
const OPEN_ROWS = 25;

/** A user's name, shortened, with the whole of it under the pointer. */
export function name(text: string, length = NAME_LENGTH): Markup {
  if (text.length <= length) return html`<code>${text}</code>`;
  return html`<code title="${text}">${shortened(text, length)}</code>`;
}

export function names(texts: readonly string[], length?: number): Content {
  return texts.map((text, index) => [index > 0 && html`<br />`, name(text, length)]);
}

export function source(sources: readonly SourceLine[]): Content {
  if (sources.length === 0) return html`<span class="muted">${ABSENT}</span>`;
  return html`<code class="whole" title="${sources.map(sourceText).join(', ')}"
    >${briefSource(sources)}</code
  >`;
}

export function folded(summary: Content, body: Content, isOpen = false): Markup {
  return html`<details ${isOpen && 'open'}>
    <summary>${summary}</summary>
    ${body}
  </details>`;
}

export function foldedIfLong(summary: Content, rows: number, body: Content): Content {
  return rows > 0 && folded(summary, body, rows <= OPEN_ROWS);
}
