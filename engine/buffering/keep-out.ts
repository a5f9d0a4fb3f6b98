import { quoted } from '../formats/text/text.ts';
import { InputError } from '../support/errors.ts';
import { clipped } from './grid.ts';
import type { GridSize } from './grid.ts';
import { contains } from './problem.ts';
import type { Rectangle } from './problem.ts';

/** Reads `X1,Y1,X2,Y2`: two opposite corners in tiles, both inside. Given a device, cuts the region to it. */
export function parseKeepOut(text: string, device?: GridSize): Rectangle {
  const where = { place: `--keep-out ${quoted(text)}` };
  const fields = text.split(',').map((field) => field.trim());
  if (fields.length !== 4 || !fields.every((field) => /^\d+$/.test(field))) {
    throw new InputError(
      where,
      'this is not a region',
      'Give two corners in tiles as X1,Y1,X2,Y2, such as 10,4,16,12',
    );
  }
  const [x1, y1, x2, y2] = fields.map(Number);
  const region: Rectangle = [Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)];
  if (!device) return region;
  const onDevice = clipped(device, region);
  if (onDevice) return onDevice;
  const cure = `Give X from 0 to ${device.width - 1} and Y from 0 to ${device.height - 1}`;
  throw new InputError(where, 'the region lies off the device', cure);
}

export function isKeptOut(regions: readonly Rectangle[], x: number, y: number): boolean {
  return regions.some((region) => contains(region, x, y));
}
