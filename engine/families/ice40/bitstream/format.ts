import { present } from '../../../support/errors.ts';
import type { BitstreamFormat, ChipDatabaseSource } from '../../family.ts';
import { PARTS } from '../parts.ts';
import { isAscii, readAscii } from './ascii.ts';
import { isBinary, readBinary } from './binary.ts';
import { BitDatabase } from './bit-database.ts';
import { MemoryLayout, sameConfiguration } from './memory.ts';
import type { Configuration } from './memory.ts';
import { sitePlaced } from './placed.ts';
import { readDesign } from './read.ts';

export const ICE40_BITSTREAMS: BitstreamFormat = {
  recognises: (bytes) => isBinary(bytes) || isAscii(bytes),
  areAlike: (first, second) => sameConfiguration(readConfiguration(first), readConfiguration(second)),
  read(bytes, databases) {
    const configuration = readConfiguration(bytes);
    return readDesign(configuration, databaseFor(configuration.layout, databases));
  },
  ofPlaced(placed, databases) {
    const { die } = present(PARTS.get(placed.device.name), 'the part of a placed design');
    return sitePlaced(placed, databaseFor(new MemoryLayout(die), databases));
  },
};

export function readConfiguration(bytes: Uint8Array): Configuration {
  return isBinary(bytes) ? readBinary(bytes) : readAscii(bytes);
}

/** Both sides of a comparison need the same one. */
let lastDatabase: BitDatabase | undefined;

function databaseFor(layout: MemoryLayout, databases: ChipDatabaseSource): BitDatabase {
  if (lastDatabase?.layout.die !== layout.die)
    lastDatabase = new BitDatabase(databases(layout.die.name), layout);
  return lastDatabase;
}
