// The manual's pictures: `npx tsx test/e2e/screenshots.ts`, after a build.
// With `FOLDER [PROJECT]` it takes every view in both themes instead, at 1280 × 720, for looking over.
import { join } from 'node:path';
import { ROOT } from '../support/environment.ts';
import { button, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';
import { openMeter, VIEWS } from './meter.ts';

const IN_THE_MANUAL = { Paths: 'light', Changes: 'dark' };

const [folder, project] = process.argv.slice(2);
const [server, browser] = await Promise.all([startUi(project ? [project] : []), launchChromium()]);
try {
  const viewport = { width: 1280, height: 720 };
  const page = await openPage(browser, server.url, { viewport, deviceScaleFactor: folder ? 1 : 1.5 });
  if (!project) {
    await openMeter(page);
    await goTo(page, 'Close');
    await button(page, 'Close timing').click();
    await panel(page, 'Result').waitFor({ timeout: 600_000 });
    await page.getByLabel('Design shown').selectOption({ index: 0 });
  }
  const shots = folder
    ? VIEWS.flatMap((view) =>
        ['light', 'dark'].map((theme) => [view, theme, join(folder, `${view}-${theme}.png`)]),
      )
    : Object.entries(IN_THE_MANUAL).map(([view, theme]) => [
        view,
        theme,
        join(ROOT, 'docs/images', `${view}.png`),
      ]);
  await panel(page, 'Clocks').or(panel(page, 'Result')).waitFor();
  for (const [view, colorScheme, path] of shots) {
    await page.emulateMedia({ colorScheme });
    await goTo(page, view);
    await page.waitForFunction(() => !document.querySelector('.waiting'));
    await page.waitForTimeout(800);
    await page.screenshot({ path: path.replace(/[^/]+$/, (name) => name.toLowerCase().replace(' ', '-')) });
  }
  if (page.complaints.length > 0) throw new Error(page.complaints.join('\n'));
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
