import { expect, test } from 'vitest';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { certify } from './engines/support.ts';

/** `indices` are those of the input bus, least significant first. The output is the bit with the index `chosen`. */
function picking(indices, chosen) {
  const netlist = new Netlist();
  const bits = indices.map((index) => netlist.addInput(`d[${index}]`));
  netlist.addOutput('y', bits[indices.indexOf(chosen)]);
  return netlist;
}
const [DOWN, UP] = [
  [0, 1, 2],
  [2, 1, 0],
];

test('the verdict on buses that run opposite ways says how their bits are paired', async () => {
  const byIndex = expect.stringMatching(/paired by index.*d\[2:0\] against d\[0:2\].*--bits-by-position/);
  expect((await prove(picking(DOWN, 0), picking(UP, 0))).claim.assumptions).toContainEqual(byIndex);
  expect((await prove(picking(DOWN, 0), picking(UP, 2))).trace.caveats).toContainEqual(byIndex);
  expect((await prove(picking(UP, 0), picking(UP, 0))).claim.assumptions.join()).not.toMatch(/Bits/);
});

test('bits pair by position on request, whatever their indices, and the certificate says so', async () => {
  const options = { bitsByPosition: true };
  expect((await prove(picking(DOWN, 0), picking(UP, 0), options)).verdict).toBe('different');
  for (const second of [picking(UP, 2), picking([5, 6, 7], 5)]) {
    const pair = [picking(DOWN, 0), second];
    const { proof, claim } = await prove(...pair, options);
    expect(claim.assumptions).toContainEqual(expect.stringMatching(/paired by their position/));
    await certify(pair, proof);
  }
  await expect(prove(picking(DOWN, 0), picking([5, 6, 7], 5))).rejects.toThrow('--bits-by-position');
});
