// How soon the workbench shows a large design, and how smoothly it moves. `npm run bench -- workbench [DESIGN]`
// DESIGN is a name in the corpus, or the path of a routed design's JSON with its SDF beside it.
import { corpus } from '../support/environment.ts';
import { button, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';
import { table } from './measure.ts';

const OVERVIEW_TARGET_MS = { corpus: 2000, other: 5000 };
/** Two frames at 60 Hz. */
const FRAME_TARGET_MS = 34;

/** The gaps between the page's frames while `action` runs: the 95th percentile and the longest. */
async function frameGaps(page, action) {
  await page.evaluate(`{
    const times = (window.frameTimes = []);
    const tick = (time) => times === window.frameTimes && times.push(time) && requestAnimationFrame(tick);
    requestAnimationFrame(tick);
  }`);
  await action();
  const times = await page.evaluate('window.frameTimes');
  const gaps = times
    .slice(1)
    .map((time, index) => time - times[index])
    .sort((a, b) => a - b);
  return { usualMs: gaps[Math.floor(0.95 * gaps.length)], longestMs: gaps.at(-1) };
}

async function panAndZoom(page) {
  await page.mouse.move(560, 420);
  for (let step = 0; step < 30; step++) await page.mouse.wheel(0, step < 20 ? -20 : 20);
  await page.mouse.down();
  for (const [x, y] of [
    [300, 250],
    [800, 600],
    [560, 420],
  ])
    await page.mouse.move(x, y, { steps: 30 });
  await page.mouse.up();
}

export default async function ([design = 'j4a']) {
  const [server, browser] = await Promise.all([startUi(), launchChromium()]);
  try {
    const page = await openPage(browser, server.url);
    await button(page, 'Open by path…').click();
    await page
      .getByLabel('Path', { exact: true })
      .fill(design.endsWith('.json') ? design : corpus('placed', `${design}.json.gz`));
    const start = performance.now();
    await page.keyboard.press('Enter');
    await page.waitForFunction(() => document.querySelector('[aria-label="Worst paths"] [aria-selected]'));
    const overviewMs = performance.now() - start;

    const row = table(`With ${design}, drawn in software`, 'Frame gap, 95th percentile, ms', 'Longest, ms');
    const measure = async (name, action) => {
      const { usualMs, longestMs } = await frameGaps(page, action);
      row(name, usualMs.toFixed(0), longestMs.toFixed(0));
      return usualMs;
    };
    await goTo(page, 'Floorplan');
    await page.getByRole('application').waitFor();
    const gaps = [await measure('Floorplan: pan and zoom', () => panAndZoom(page))];
    await goTo(page, 'Critical region');
    await page.locator('.graph canvas').first().waitFor();
    gaps.push(await measure('Critical region: pan and zoom', () => panAndZoom(page)));
    await measure('Critical region: window from 10% to 50%', async () => {
      await page.getByRole('slider').press('End');
      await panel(page, 'Critical region').getByText('folded').waitFor();
    });
    await goTo(page, 'Close');
    await button(page, 'Close timing').click();
    await goTo(page, 'Floorplan');
    gaps.push(await measure('Floorplan: pan and zoom during a run', () => panAndZoom(page)));
    await button(page, 'Cancel').click();

    const verdict = (value, target) =>
      `${value.toFixed(0)} ms against ${target}: ${value <= target ? 'met' : 'MISSED'}`;
    console.log(
      `\nFrom naming the file to the overview: ${verdict(overviewMs, OVERVIEW_TARGET_MS[design.endsWith('.json') ? 'other' : 'corpus'])}.`,
    );
    console.log(`Frame gap in pan and zoom: ${verdict(Math.max(...gaps), FRAME_TARGET_MS)}.`);
  } finally {
    await browser.close();
    await server.stop();
  }
}
