// The manual's pictures, after a build: `npx tsx test/e2e/screenshots.ts [PROJECT]`. Without a project it closes the example.
// With `--all FOLDER` it takes every view in both themes instead, for looking over.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '../support/environment.ts';
import { button, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';
import { VIEWS } from './meter.ts';

/** By file: the view and its theme. */
const IN_THE_MANUAL = {
  paths: ['Paths', 'light'],
  changes: ['Changes', 'light'],
  workbench: ['Close', 'dark'],
};

const { values, positionals: projects } = parseArgs({
  options: { all: { type: 'string' } },
  allowPositionals: true,
});
const everyView = VIEWS.flatMap((view) =>
  ['light', 'dark'].map((theme) => [`${view.toLowerCase().replace(' ', '-')}-${theme}`, [view, theme]]),
);

const [server, browser] = await Promise.all([startUi(projects), launchChromium()]);
try {
  const viewport = { width: 1280, height: 720 };
  const page = await openPage(browser, server.url, { viewport, deviceScaleFactor: values.all ? 1 : 1.5 });
  page.setDefaultTimeout(600_000);
  if (projects.length === 0) {
    await button(page, 'Open the example').click();
    await button(page, 'Close the gap…').click();
    await button(page, 'Close timing').click();
    await panel(page, 'Result').waitFor();
  } else await panel(page, 'Clocks').waitFor();

  for (const [name, [view, colorScheme]] of values.all ? everyView : Object.entries(IN_THE_MANUAL)) {
    await page.emulateMedia({ colorScheme });
    // The views up to Close ask why the input fails; the rest are about the result.
    await page
      .getByLabel('Design shown')
      .selectOption({ index: Number(VIEWS.indexOf(view) >= VIEWS.indexOf('Close')) });
    await goTo(page, view);
    await page.waitForFunction(() => !document.querySelector('.waiting'));
    // Routes and source text come a moment later, with no sign of waiting.
    await page.waitForTimeout(1500);
    await page.screenshot({ path: join(values.all ?? join(ROOT, 'docs/images'), `${name}.png`) });
  }
  if (page.complaints.length > 0) throw new Error(page.complaints.join('\n'));
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
