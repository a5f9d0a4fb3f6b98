import { present } from '../../../support/errors.ts';
import type { BitstreamFormat, ChipDatabaseSource } from '../../family.ts';
import { readEcp5Design } from '../design.ts';
import { partNamed } from '../parts.ts';
import { chipDatabaseOf } from '../routing/chip-database.ts';
import type { ChipDatabase } from '../routing/chip-database.ts';
import { isBinary, readBinary } from './binary.ts';
import { BitDatabase } from './bit-database.ts';
import { CAVEAT } from './boundary.ts';
import type { Configuration } from './configuration.ts';
import { sitePlaced } from './placed.ts';
import { readDesign } from './read.ts';
import { isText, readText } from './text.ts';

export const ECP5_BITSTREAMS: BitstreamFormat = {
  caveat: CAVEAT,
  recognises: (bytes) => isBinary(bytes) || isText(bytes),
  areAlike: (first, second, databases = missing) =>
    readConfiguration(first, databases).equals(readConfiguration(second, databases)),
  read(bytes, databases) {
    const configuration = readConfiguration(bytes, databases);
    return readDesign(configuration, wiresOf(configuration.chip.name, databases));
  },
  ofPlaced: ({ document, device }, databases) =>
    sitePlaced(readEcp5Design(document), wiresOf(device.name, databases)),
};

const missing = (): never => {
  throw new Error('The bits of an ECP5 mean nothing without their database');
};

/** One proof reads several files, and all need the same database. */
let lastBits: BitDatabase | undefined;

export function readConfiguration(bytes: Uint8Array, databases: ChipDatabaseSource): Configuration {
  lastBits ??= new BitDatabase(databases);
  return isBinary(bytes) ? readBinary(bytes, lastBits) : readText(bytes, lastBits);
}

function wiresOf(part: string, databases: ChipDatabaseSource): ChipDatabase {
  return chipDatabaseOf(present(partNamed(part), 'the part of a configuration').die, databases);
}
