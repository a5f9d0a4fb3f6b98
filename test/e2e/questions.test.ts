// Why does my clock fail, what did Reflop change, and may I ship it? Asked of the workbench, then of the report alone.
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { lacks } from '../support/environment.ts';
import { button, goTo, launchChromium, openPage, panel, startUi } from '../support/workbench.ts';
import { fill, openMeter, PARTS } from './meter.ts';

describe.each(Object.entries(PARTS))(
  'a hierarchical design of three files on the %s',
  (family, { needs, ...part }) => {
    describe.skipIf(lacks('chromium', ...needs))('in a browser', () => {
      let browser, server, page, targetMhz, firstChange;
      const textOf = (locator) => expect.poll(() => locator.innerText(), { timeout: 60_000 });
      const rowsOf = (name) =>
        page.getByRole('grid', { name, exact: true }).getByRole('rowgroup').getByRole('row');
      const result = async (method, params) => (await server.call(method, params)).result;

      beforeAll(async () => {
        [browser, server] = await Promise.all([launchChromium(), startUi()]);
        page = await openPage(browser, server.url, { viewport: { width: 1280, height: 720 } });
        targetMhz = await openMeter(page, part);
      }, 900_000);
      afterAll(() => Promise.all([browser?.close(), server?.stop()]));

      test('each line of the constraints shows what it matched, or why it did not', async () => {
        const applied = await page.getByLabel('SDC text').inputValue();
        await page.getByLabel('SDC text').fill(`${applied}set_false_path -to [get_cells nowhere*]\n`);
        await button(page, 'Apply').click();
        await textOf(page.locator('.effect').nth(1)).toMatch(/^Not applied: .*nowhere/);
        await textOf(page.locator('.effect').first()).toContain('clk');
        await page.getByLabel('SDC text').fill(applied);
        await button(page, 'Apply').click();
        await textOf(page.locator('.effect').nth(1)).toBe('');
      });

      test('the overview says why the clock fails, and advises no edit before closure has tried', async () => {
        await goTo(page, 'Overview');
        await textOf(panel(page, 'What limits the clock')).toMatch(
          /from filter\.\w+ \(filter\.v:\d+\) to filter\.total[^]*Let closure go as far/,
        );
        await textOf(panel(page, 'Checks')).toMatch(/misses \d+\.\d+ MHz from SDC line 1/);
      });

      test('the failing path stands beside its RTL, among paths that are grouped, filtered and sorted', async () => {
        await goTo(page, 'Paths');
        await textOf(panel(page, 'Paths').locator('header')).toMatch(/total negative slack −\d/);
        await textOf(panel(page, 'Path 1')).toMatch(/Arrival \d[^]*Required \d[^]*Skew/);
        await expect
          .poll(() => panel(page, 'RTL').locator('mark').allInnerTexts())
          .toContainEqual(expect.stringContaining('total <= ones'));
        expect(await panel(page, 'Path 1').textContent()).not.toContain('$');

        await page.getByLabel('Group').selectOption('module');
        await textOf(rowsOf('Paths').first()).toMatch(/filter\s+\d+ paths/);
        await page.getByLabel('Group').selectOption('none');
        await page.getByLabel('Filter paths').fill('watchdog.v');
        await textOf(rowsOf('Paths').first()).toContain('slow_clk');
        await page.getByLabel('Filter paths').fill('');
        await button(page, 'Slack').dblclick();
        await textOf(rowsOf('Paths').first()).toMatch(/^\+9\d\./);

        await button(page, 'Clock crossings').click();
        await textOf(rowsOf('Paths').first()).toContain('clk → slow_clk');
        await button(page, 'Hold').click();
        await page.getByText(/^hold, /).waitFor();
        await button(page, 'Setup').click();
      });

      test('the floorplan finds cells by their readable names, and colours modules and utilisation', async () => {
        await goTo(page, 'Floorplan');
        await page.getByLabel('Colour', { exact: true }).selectOption('module');
        await textOf(panel(page, 'Floorplan').locator('footer')).toMatch(/filter[^]*watchdog/);
        await page.getByLabel('Colour', { exact: true }).selectOption('utilisation');
        const [cells] = (await panel(page, 'Floorplan').locator('header').innerText()).match(
          /\d+(?= logic cells)/,
        );
        await textOf(panel(page, 'Floorplan').locator('footer')).toContain(`${cells} of `);
        await page.getByRole('searchbox').fill(']~');
        await expect
          .poll(() => rowsOf('Matching cells').first().textContent())
          .toMatch(/^filter\.\w+\[\d+\]~\w{3}/);
      });

      test(
        'after a success the top bar says so, and the changes are listed in the terms of the RTL',
        { timeout: 900_000 },
        async () => {
          await goTo(page, 'Close');
          await button(page, 'Close timing').click();
          await panel(page, 'Result').or(page.getByRole('alert')).waitFor({ timeout: 800_000 });
          expect(await page.locator('main').innerText()).toContain('Target met');
          await textOf(page.locator('.top-bar')).toMatch(new RegExp(`Meets ${targetMhz}`));
          await button(page, 'Review changes').click();
          await textOf(panel(page, 'Change 1')).toMatch(
            /What\s+.*(filter\.|sum)[^]*Slack\s+−\d\.\d\d → \+?\d/,
          );
          await panel(page, 'Place').locator('canvas').waitFor();
          await panel(page, 'RTL').locator('mark').first().waitFor();
          [firstChange] = await result('changes', { runId: 1 });
        },
      );

      test.runIf(family === 'iCE40')(
        'a rejected change is left out of the next closure',
        { timeout: 900_000 },
        async () => {
          await goTo(page, 'Close');
          await fill(page, 'Time limit', 8);
          await goTo(page, 'Changes');
          await button(page, 'Reject').click();
          await button(page, 'Close again').click();
          await panel(page, 'Changes')
            .getByText(/^run 2/)
            .or(page.getByText('Run 2 changed nothing'))
            .waitFor({ timeout: 800_000 });
          const { changes, changeList } = await result('closureReport', { runId: 2 });
          const touched = [
            ...changes.filter(({ to }) => to).map(({ cell }) => cell),
            ...changeList.flatMap(({ nets }) => nets.map(({ net }) => net)),
          ];
          expect(firstChange.frozen.length).toBeGreaterThan(0);
          expect(touched.filter((name) => firstChange.frozen.includes(name))).toEqual([]);
          expect(changeList.map(({ summary }) => summary)).not.toContain(firstChange.summary);
        },
      );

      test('one checklist says whether to ship, and the report alone answers all three questions', async () => {
        await goTo(page, 'Sign-off');
        await rowsOf('Proofs').last().click();
        await textOf(panel(page, 'Checklist')).toMatch(/^Before you ship, review Crossings/);
        const { outputs, provedBitstream } = await result('closureReport', { runId: 1 });
        const { name } = outputs.find((file) => file.name === provedBitstream || /\.bi[nt]$/.test(file.name));
        const bits = await (await fetch(`${server.url}runs/1/${name}`)).arrayBuffer();
        const listed = (await panel(page, 'Checklist').locator('dd').allTextContents()).map((text) =>
          text.replace(/\s/g, ''),
        );
        expect(listed.at(-1)).toContain(createHash('sha256').update(Buffer.from(bits)).digest('hex'));
        expect(listed.join()).toContain('watchdog.meta');
        expect(page.complaints).toEqual([]);

        await page.goto(`${server.url}runs/1/report.html`);
        expect(
          (await page.locator('.checks dd').allTextContents()).map((text) => text.replace(/\s/g, '')),
        ).toEqual(listed);
        const report = await page.locator('main').innerText();
        expect(report).toMatch(/Before, clk: .*\s+The worst path, from filter/);
        expect(report).toContain(firstChange.summary.replaceAll('`', ''));
      });
    });
  },
);
