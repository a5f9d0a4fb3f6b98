// The two retimed files of that folder are in the prover's tests.
import { describe, expect, test } from 'vitest';
import { readSdf } from '../../../engine/formats/sdf/reader.ts';
import { readInput } from '../../../service/io/files.ts';
import { designStage, implement } from '../../../service/tools/implement.ts';
import { corpus, lacks, reflop } from '../../support/environment.ts';

describe.skipIf(lacks('shared'))('the odd files of the corpus', () => {
  const odd = (name) => readInput(corpus('odd', name));
  const mhzOf = ({ report }) => Object.values(JSON.parse(Buffer.from(report).toString()).fmax)[0].achieved;

  test('a design from nextpnr 0.4 and its SDF have the same cells', () => {
    expect(designStage(odd('serv-nextpnr-0.4.json.gz'))).toBe('routed');
    expect(readSdf(odd('serv-nextpnr-0.4.sdf.gz').bytes).instances.size).toBeGreaterThan(1300);
  });

  test('a design that is placed but not routed is routed where it stands', async () => {
    const result = await implement({ design: odd('serv-unrouted.json.gz') });
    expect([result.stage, mhzOf(result).toFixed(2)]).toEqual(['placed', '35.57']);
  });

  test('a design from Yosys 0.8 is placed once a device is named, though one port has no pin', async () => {
    const request = {
      design: odd('serv-unplaced.json.gz'),
      pcf: odd('serv.pcf'),
      freqMhz: 100,
      allowUnconstrained: true,
    };
    await expect(implement(request)).rejects.toThrow('no device is named');
    expect(mhzOf(await implement({ ...request, device: 'lp8k', packageName: 'cm81' })).toFixed(2)).toBe(
      '35.57',
    );
  });

  test('a failed download is named as an HTML page', () => {
    const { status, stderr } = reflop([
      'verify',
      corpus('odd', 'failed-download.bench'),
      corpus('netlists', 's27.bench'),
    ]);
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('failed-download.bench: line 1: this is an HTML page'),
    ]);
  });
});
