import { expect, test } from 'vitest';
import { Ice40Device } from '../../../../engine/families/ice40/device.ts';
import { PARTS } from '../../../../engine/families/ice40/parts.ts';
import { ChipDatabase } from '../../../../engine/families/ice40/routing/chip-database.ts';
import { readChipDatabase } from '../../../../service/tools/ice40/chip-database.ts';

test.each(['lp384', 'hx1k', 'hx8k', 'up5k', 'u4k'])(
  "the %s has its logic and RAM tiles where nextpnr's database does",
  (name) => {
    const part = PARTS.get(name);
    const device = new Ice40Device(name, part, readChipDatabase);
    const database = new ChipDatabase(readChipDatabase(part.die.name));
    expect([device.width, device.height]).toEqual([database.width, database.height]);
    const has = (x, y, bel) => database.pinWires(`X${x}/Y${y}/${bel}`, 'input').length > 0;
    for (let x = 0; x < device.width; x++) {
      for (let y = 0; y < device.height; y++) {
        expect(device.tileKind(x, y) === 'logic').toBe(has(x, y, 'lc0'));
        expect(device.tileKind(x, y) === 'ram').toBe(has(x, y, 'ram') || has(x, y - 1, 'ram'));
      }
    }
  },
);

test.each(['hx1k', 'lp384', 'u4k'])('the %s has the fixed wire delays of the database', (name) => {
  const { fabric, fixedWires } = new Ice40Device(name, PARTS.get(name), readChipDatabase);
  const intoPs = (wire) =>
    Math.max(...Array.from(fabric.switchesInto(fabric.tileWire(2, 2, wire)), (via) => fabric.switchPs[via]));
  expect({
    intoLutPs: intoPs('lutff_2:in_0'),
    intoEnablePs: intoPs('lutff_global:cen'),
    intoResetPs: intoPs('lutff_global:s_r'),
    ontoLocalTrackPs: intoPs('local_g1_1'),
    carryAcrossTilesPs: intoPs('carry_in_mux'),
    carryToLutPs: intoPs('lutff_2:in_3'),
  }).toEqual(fixedWires);
});
