import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../db/sqlite.ts';
import { corpus, lacks, scratchFolder } from '../support/environment.ts';
import { exampleProject, STICKY, TOGGLE } from '../support/projects.ts';
import { button, choose, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';
import { VIEWS } from './meter.ts';

describe.skipIf(lacks('chromium'))('the views', () => {
  let browser, server, page;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());
  afterEach(async () => {
    const { complaints } = page;
    await page.close();
    await server.stop();
    expect(complaints).toEqual([]);
  });

  async function start(...args) {
    server = await startUi(args);
    page = await openPage(browser, server.url);
    await (
      args.length ? panel(page, 'Clocks').or(page.getByRole('alert')) : button(page, 'Open files…')
    ).waitFor();
  }
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  /** Presses Tab until `target` has the focus, which shows that the keyboard reaches it. */
  async function tabTo(target) {
    await target.waitFor();
    for (let presses = 0; presses < 60; presses++) {
      await press('Tab');
      if (await target.evaluate((element) => element === element.ownerDocument.activeElement)) return;
    }
    throw new Error(`Tab does not reach ${target}`);
  }
  /** Between two points, each given as shares of the target's width and height. */
  async function drag(target, from, to) {
    const { x, y, width, height } = await target.boundingBox();
    await page.mouse.move(x + from[0] * width, y + from[1] * height);
    await page.mouse.down();
    await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
    await page.mouse.up();
  }
  const textOf = (locator) => expect.poll(() => locator.innerText(), { timeout: 60_000 });
  const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

  test('with nothing open, each says what it is for', async () => {
    await start();
    const titles = [
      ...Array(6).fill('No design is open'),
      'No changes yet',
      'Nothing to sign off yet',
      'No runs yet',
      'Nothing to route',
    ];
    for (const [index, title] of titles.entries()) {
      await goTo(page, VIEWS[index + 1]);
      await textOf(page.locator('.empty h3')).toBe(title);
    }
  });

  test('with a damaged design, each says what is wrong', async () => {
    const path = exampleProject();
    connect(path, {}).exec(`UPDATE blobs SET deflated = x'00'`).close();
    await start(path);
    for (const key of '2345678') {
      await press(key);
      await textOf(page.getByRole('alert')).toContain('this project is damaged');
    }
    await press('9');
    await button(page, 'Check the certificate').click();
    await page.getByRole('status').getByText('this project is damaged').waitFor();
    await goTo(page, 'History');
    await press('Control+e', 'Enter');
    await textOf(page.getByRole('alert')).toContain('this project is damaged');
  });

  test('the keyboard alone picks a path, pans, searches, locks a register and sets a keep-out', async () => {
    await start(exampleProject());
    await tabTo(page.getByRole('grid', { name: 'Worst paths' }));
    await press('ArrowDown', 'Enter');
    await panel(page, 'Path 2').waitFor();
    await press('4');

    const canvas = page.getByRole('application');
    const picture = () => canvas.evaluate((element) => element.toDataURL());
    await tabTo(canvas);
    const whole = await picture();
    await press('+', 'ArrowLeft');
    await expect.poll(async () => (await picture()) === whole).toBe(false);

    await tabTo(page.getByRole('searchbox'));
    await page.keyboard.type('distance[2]\n');
    await tabTo(button(page, 'Lock'));
    await press('Enter', '5');
    await textOf(page.getByRole('row', { selected: true })).toMatch(/distance\[2\][^]*Locked/);

    await press('7');
    await tabTo(page.getByLabel('Add a keep-out'));
    await page.keyboard.type('1, 2, 3, 4\n');
    await button(page, 'Remove keep-out 1,2,3,4').waitFor();
    await page.reload();
    await goTo(page, 'Close');
    await textOf(panel(page, 'Target and limits')).toMatch(/distance\[2\][^]*1,2,3,4/);

    await tabTo(page.getByRole('slider'));
    await press('Home');
    await page.getByText('The design as it is').waitFor();
  });

  test('a project of format 1 opens whole, with a list of changes that its release never made', async () => {
    await start(exampleProject());
    for (const view of VIEWS) {
      await goTo(page, view);
      await page.waitForFunction(() => !document.querySelector('.waiting'));
      expect(await page.getByRole('alert').allInnerTexts()).toEqual([]);
    }
    await goTo(page, 'Changes');
    await textOf(panel(page, 'Changes')).toMatch(/nets rerouted[^]*distance/);
    await goTo(page, 'Sign-off');
    await textOf(panel(page, 'Checklist')).toMatch(
      /Before you ship[^]*meets 100.00 MHz[^]*was not read back/,
    );
  });

  test('a stored report takes the theme of the workbench, and a run can be deleted', async () => {
    await start(exampleProject());
    await goTo(page, 'History');
    await button(page, 'Report').click();
    const paper = () =>
      page
        .frameLocator('iframe')
        .locator('body')
        .evaluate((body) => getComputedStyle(body).backgroundColor);
    await expect.poll(paper).toBe('rgb(255, 255, 255)');
    await button(page, 'Switch theme').click();
    await expect.poll(() => paper().catch(String), { timeout: 60_000 }).toBe('rgb(20, 23, 28)');

    await button(page, 'Delete this run').click();
    await button(page, 'Delete').click();
    await page.getByText('No runs yet').waitFor();
    expect(await page.getByLabel('Design shown').locator('option').count()).toBe(1);
  });

  test('a register that cannot move says why', async () => {
    await start(exampleProject());
    await goTo(page, 'Floorplan');
    await page.getByRole('searchbox').fill('window[0]');
    await press('Enter');
    await textOf(panel(page, 'Cell')).toMatch(/Cannot move\s+It .*pad/);
    expect(await button(page, 'Lock').count()).toBe(0);
  });

  test('a drawn blockage changes the route, and a wall is reported', async () => {
    await start(exampleProject());
    await goTo(page, 'Route');
    await textOf(panel(page, 'Delay')).toMatch(/As routed\s+\d\.\d\d ns/);
    await button(page, 'Sample problem').click();
    const best = panel(page, 'Elmore delay').locator('.figure').first();
    const before = await best.innerText();
    expect(await page.locator('.grid-map .route').count()).toBe(3);

    await drag(page.locator('.ground'), [0.2, 0.4], [0.8, 0.7]);
    await textOf(best).not.toBe(before);

    await page.getByLabel('Add a blockage with no wires').fill('60 0 61 99');
    await press('Enter');
    await textOf(page.getByRole('alert')).toMatch(/wall/i);
  });

  test('two netlists that differ get a waveform, and their run can be compared with another', async () => {
    await start(exampleProject());
    await goTo(page, 'Sign-off');
    await choose(page, 'Choose a file as the first netlist', file('toggle.blif', TOGGLE));
    await choose(page, 'Choose a file as the second netlist', file('sticky.blif', STICKY));
    await button(page, 'Compare').click();
    await page.getByRole('heading', { name: 'Different' }).waitFor();
    await page.getByRole('img', { name: 'Waveform up to the difference in cycle 2' }).waitFor();

    await goTo(page, 'History');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'trace.vcd' }).click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('$enddefinitions');
    await page.getByLabel('Compare with').selectOption('1');
    await textOf(page.getByRole('grid', { name: 'Runs 1 and 2 compared' })).toMatch(
      /Different[^]*clk routed/,
    );
  });

  test('Verilog is placed for the part that the user names, and a keep-out is drawn on it', async () => {
    await start();
    const path = join(scratchFolder(), 'my blinker.v');
    writeFileSync(
      path,
      'module top(input clk, output led); reg [7:0] n = 0; always @(posedge clk) n <= n + 1; assign led = n[7]; endmodule',
    );
    await button(page, 'Open by path…').click();
    await page.keyboard.type(`${path}\n`);
    await page.getByLabel('Device').selectOption('lp384');
    await page.getByLabel('Package').fill('qn32');
    await press('Enter');
    await panel(page, 'Clocks').waitFor({ timeout: 240_000 });
    await textOf(page.locator('.top-bar')).toMatch(/my blinker\s+LP384 · QN32/);

    await goTo(page, 'Floorplan');
    await button(page, 'Keep-out').click();
    await drag(page.getByRole('application'), [0.01, 0.99], [0.48, 0.52]);
    await goTo(page, 'Close');
    await button(page, 'Remove keep-out 0,0,3,4').waitFor();
  }, 300_000);

  test("given Electron's bridge, the page uses its dialogs and obeys its menu", async () => {
    await start();
    const paths = { open: exampleProject(), export: scratchFolder() };
    await page.addInitScript(`window.reflopDesktop = {
      call: async (message) => (await fetch('call', { method: 'POST', body: JSON.stringify(message) })).json(),
      choosePaths: async (purpose) => [${JSON.stringify(paths)}[purpose]],
      onState: (listener) => (new EventSource('events').onmessage = ({ data }) => listener(JSON.parse(data))),
      onCommand: (listener) => (window.fromMenu = listener),
    }`);
    await page.reload();
    await button(page, 'Open files…').click();
    await panel(page, 'Clocks').waitFor();
    await page.evaluate(`fromMenu('show-history'), fromMenu('export')`);
    await panel(page, 'Runs').waitFor();
    await page.getByText(/^Exported/).waitFor();
    expect(readdirSync(paths.export)).toContain('closed.bin');
  });

  test('the theme follows the system until the user picks one', async () => {
    await start();
    const theme = () =>
      expect.poll(() => page.locator('html').getAttribute('data-theme'), { timeout: 20_000 });
    await page.emulateMedia({ colorScheme: 'dark' });
    await theme().toBe('dark');
    await button(page, 'Switch theme').click();
    await theme().toBe('light');
    await page.reload();
    await button(page, 'Open files…').waitFor();
    await theme().toBe('light');
  });

  test.skipIf(lacks('shared'))('a dropped design whose window is too large to draw is folded', async () => {
    await start();
    const files = ['j4a.json.gz', 'j4a.sdf.gz'].map((name) => [
      name,
      readFileSync(corpus('placed', name), 'base64'),
    ]);
    const dataTransfer = await page.evaluateHandle((dropped) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of dropped) {
        transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
      }
      return transfer;
    }, files);
    await page.locator('.drop-zone').dispatchEvent('drop', { dataTransfer });
    await textOf(panel(page, 'Clocks')).toContain('83.25');
    await press('5');
    await page.getByRole('slider').press('End');
    await textOf(panel(page, 'Critical region').locator('header')).toMatch(/\d,\d{3} cells, [\d,]+ folded/);
    const label = await page.getByRole('img', { name: /^Graph/ }).getAttribute('aria-label');
    expect(Number(/(\d+) nodes/.exec(label)[1])).toBeLessThanOrEqual(360);
  });
});
