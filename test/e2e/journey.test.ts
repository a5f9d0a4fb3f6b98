// One designer's afternoon, in a real browser with the real engine and store. Each test goes on from the last.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { timeDesign } from '../../service/jobs/timing/job.ts';
import { lacks, reflop, scratchFolder } from '../support/environment.ts';
import { placedExample } from '../support/projects.ts';
import { button, choose, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';

const MARKUP = '<img src=x onerror=window.ran=1>';

/** The placed example, in which the register that ends the worst path, and its net, are named `MARKUP`. */
async function writeDesign(folder) {
  const { json, sdf } = placedExample();
  const input = (name, text) => ({ name, bytes: Buffer.from(text) });
  const { paths } = await timeDesign({ design: input('top.json', json), sdf: input('top.sdf', sdf) });
  const { cell } = paths[0].steps.at(-1);
  const document = JSON.parse(json);
  const [{ cells, netnames }] = Object.values(document.modules);
  const [bit] = cells[cell].connections.O;
  const net = Object.keys(netnames).find((name) => netnames[name].bits[0] === bit);
  const renamed = (text, name) => text.replaceAll(JSON.stringify(name), JSON.stringify(MARKUP));
  const escaped = cell.replace(/[$[\]:]/g, '\\$&');
  const files = ['top.json', 'top.sdf'].map((name) => join(folder, name));
  writeFileSync(files[0], renamed(renamed(json, cell), net));
  writeFileSync(
    files[1],
    [' $/', ' $)'].reduce(
      (text, form) =>
        text.replaceAll(
          form.replace('$', () => escaped),
          () => form.replace('$', MARKUP),
        ),
      sdf,
    ),
  );
  return files;
}

describe.skipIf(lacks('chromium'))('the workbench, from import to export', () => {
  const [home, folder] = [scratchFolder(), scratchFolder()];
  let browser, server, page, files, routedMhz;

  async function start() {
    server = await startUi([], { home });
    page = await openPage(browser, server.url);
  }
  const fill = async (label, value) => {
    await page.getByLabel(label).fill(value);
    await page.keyboard.press('Enter');
  };
  const figure = (name) => panel(page, name).locator('.figure').innerText().then(Number);

  beforeAll(async () => {
    [browser, files] = await Promise.all([launchChromium(), writeDesign(folder)]);
    await start();
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  test('a bad file gets a message that names it', async () => {
    await choose(page, 'Open files…', {
      name: 'cut.json',
      mimeType: 'application/json',
      buffer: readFileSync(files[0]).subarray(0, 999),
    });
    expect(await page.getByRole('alert').innerText()).toMatch(/^cut\.json: line \d+/);
  });

  test('a design is imported, and shows the frequency that the command line gives', async () => {
    await choose(page, 'Open files…', files);
    const [{ mhz }] = Object.values(JSON.parse(reflop(['timing', files[0], '--json']).stdout).clocks);
    expect(await figure('Clocks')).toBeCloseTo(mhz, 1);
    await fill('Target', '100');
    await panel(page, 'Clocks').getByText('Misses 100 MHz').waitFor();
  });

  test('a path is inspected; markup in a name stays text, and the selection follows to other views', async () => {
    await goTo(page, 'Paths');
    await panel(page, 'Path 1').getByRole('grid').press('End');
    expect(await panel(page, 'Cell').innerText()).toContain(MARKUP);
    expect(await panel(page, 'Cell').innerText()).toMatch(/frame_sync\.v:\d+/);
    for (const view of ['Floorplan', 'Critical region']) {
      await goTo(page, view);
      await panel(page, view).locator('canvas').first().waitFor();
      expect(await page.getByRole('row', { selected: true }).textContent()).toContain(MARKUP);
    }
    expect(await page.locator('main img').count()).toBe(0);
  });

  test('a run is cancelled, and leaves no trace', async () => {
    await goTo(page, 'Close');
    await button(page, 'Close timing').click();
    await page.getByRole('progressbar').waitFor();
    await goTo(page, 'History');
    await button(page, 'Cancel').click();
    await page.getByText('Cancelled. Nothing was changed.').waitFor();
    expect(await page.getByText('No runs yet').count()).toBe(1);
  });

  test(
    'a click on the curve closes to that point, and the curve outlasts a look at the result',
    { timeout: 600_000 },
    async () => {
      await goTo(page, 'Close');
      await fill('Time limit', '20');
      await button(page, 'Explore the trade-off').click();
      await page.locator('.point').nth(1).waitFor({ timeout: 240_000 });
      expect(await button(page, 'Cancel').count(), 'the curve grows while the search runs').toBe(1);
      await page.getByText('click a point to close to it').waitFor({ timeout: 240_000 });
      const points = await page.locator('.point').count();
      await page
        .locator('.point')
        .nth(Math.floor(points / 2))
        .click();
      await panel(page, 'Result').waitFor({ timeout: 300_000 });
      routedMhz = await figure('Result');
      expect(await panel(page, 'Result').innerText()).toMatch(/\+\d+\.\d%[^]*The worst path, from/);
      for (const side of ['Before', 'After']) await panel(page, side).locator('canvas').waitFor();
      await button(page, 'Inspect').click();
      await expect.poll(() => figure('Clocks'), { timeout: 60_000 }).toBeCloseTo(routedMhz, 1);
      await goTo(page, 'Close');
      await expect.poll(() => page.locator('.point').count(), { timeout: 60_000 }).toBe(points);
      expect(await page.getByLabel('Start from').inputValue()).toBe('1');
    },
  );

  test('the result is signed off', async () => {
    await button(page, 'Sign off').click();
    await page.getByRole('heading', { name: 'Equivalent' }).waitFor();
    await button(page, 'Check the certificate').click();
    await page.getByText('Accepted').waitFor();
  });

  test('the export is what the command line accepts', async () => {
    const out = join(folder, 'out');
    await button(page, 'Export…').click();
    await fill('Folder', out);
    await page.getByText(/^Exported \d+ files/).waitFor();
    expect(reflop(['check', out, files[0], join(out, 'closed.json')]).status).toBe(0);
    expect(page.complaints).toEqual([]);
  });

  test('killed in a second run and restarted, it finds the first run again', async () => {
    await goTo(page, 'Close');
    await button(page, 'Close timing').click();
    await button(page, 'Cancel').waitFor();
    await server.stop('SIGKILL');
    await page.getByText('Reflop has stopped').waitFor();

    await start();
    await panel(page, 'Recent projects').getByRole('button').click();
    await panel(page, 'Clocks').waitFor();
    await goTo(page, 'History');
    const rows = panel(page, 'Runs').getByRole('row');
    expect(await rows.nth(1).innerText()).toContain(routedMhz.toFixed(2));
    expect(await rows.count()).toBe(2);
  });

  test('the markup stays text in the report too', async () => {
    await button(page, 'Report').click();
    const report = page.frameLocator('iframe');
    await report.locator('h1').waitFor();
    expect(await report.locator('body').textContent()).toContain(MARKUP);
    expect(await report.locator('img').count()).toBe(0);
  });

  test('work continues from the result', async () => {
    await button(page, 'Continue from here').click();
    await expect.poll(() => figure('Clocks'), { timeout: 60_000 }).toBeCloseTo(routedMhz, 1);
  });
});
