import { html, Markup } from './markup.ts';
import type { Content } from './markup.ts';

const STYLE = `
:root {
  color-scheme: light dark;
  --paper: #fff; --panel: #f5f6f8; --ink: #1a1f27; --muted: #5b6573; --rule: #d9dde3;
  --accent: #1d5fb8; --second: #c9821a; --good: #0b6e6b; --warn: #955800; --bad: #b3261e;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14171c; --panel: #1d2128; --ink: #e3e7ed; --muted: #9aa4b2; --rule: #333a45;
    --accent: #6fa8f5; --second: #e0a34a; --good: #52c7bf; --warn: #e8b256; --bad: #f58a80;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1040px; margin: 0 auto; padding: 36px 32px 64px;
  background: var(--paper); color: var(--ink);
  font: 14px/1.5 system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif;
}
header { margin-bottom: 20px; }
header p { margin: 0; color: var(--muted); }
h1 { margin: 2px 0; font-size: 26px; line-height: 1.25; overflow-wrap: anywhere; }
h2 { margin: 36px 0 12px; padding-bottom: 6px; border-bottom: 2px solid var(--ink); font-size: 17px; }
h3 { margin: 22px 0 6px; font-size: 14px; }
h3 code { font: inherit; font-family: var(--mono); }
p, ul { margin: 8px 0; }
ul { padding-left: 20px; }
code, td.name { font: 12px/1.6 var(--mono); overflow-wrap: anywhere; }
.muted, figcaption { color: var(--muted); }
.kicker { font-size: 12px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }
table { width: 100%; margin: 8px 0; border-collapse: collapse; font-size: 13px; }
th, td { padding: 4px 14px 4px 0; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; }
th:last-child, td:last-child { padding-right: 0; }
th { color: var(--muted); font-size: 12px; font-weight: 600; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 4px 24px; margin: 8px 0; }
dt { color: var(--muted); }
dd { margin: 0; overflow-wrap: anywhere; }
summary { padding: 4px 0; cursor: pointer; }
figure { margin: 12px 0; }
figcaption { font-size: 12px; }
svg { max-width: 100%; height: auto; }
svg text { fill: var(--muted); font-size: 11px; }
.good { --tone: var(--good); }
.warn { --tone: var(--warn); }
.bad { --tone: var(--bad); }
.badge { color: var(--tone); font-weight: 600; white-space: nowrap; }
.banner {
  display: flex; gap: 14px; margin: 10px 0; padding: 14px 18px;
  border: 1px solid var(--tone); border-radius: 6px; background: color-mix(in srgb, var(--tone) 7%, var(--paper));
}
.banner strong { color: var(--tone); font-size: 17px; }
.banner p { margin: 2px 0 0; overflow-wrap: anywhere; }
.banner .sign {
  flex: none; width: 26px; height: 26px; border: 2px solid var(--tone); border-radius: 50%;
  color: var(--tone); font-weight: 700; line-height: 22px; text-align: center;
}
@page { margin: 16mm; }
@media print {
  body { max-width: none; padding: 0; font-size: 12px; print-color-adjust: exact; }
  table { font-size: 11px; }
  code, td.name { font-size: 10px; }
  h2, h3, summary { break-after: avoid; }
  summary { list-style: none; font-weight: 600; }
  tr, figure, .banner { break-inside: avoid; }
  details::details-content { content-visibility: visible; }
}
`;

export interface Page {
  /** The kind of document, such as `Sign-off report`. */
  kind: string;
  /** What it is about: the design's name. */
  title: string;
  subtitle?: Content;
  /** CSS of the page's own, which may use the shared colours. It is not escaped. */
  style?: string;
  body: Content;
}

/** A whole document that runs no script and loads nothing, in light and dark, and fit for print. */
export function page({ kind, title, subtitle, style = '', body }: Page): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <title>${title}: ${kind}</title>
        ${new Markup(`<style>${STYLE}${style}</style>`)}
      </head>
      <body>
        <header>
          <p class="kicker">Reflop · ${kind}</p>
          <h1>${title}</h1>
          <p>${subtitle}</p>
        </header>
        <main>${body}</main>
      </body>
    </html>`.text;
}
