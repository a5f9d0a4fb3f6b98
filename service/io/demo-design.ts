import { installedFile } from '../installation.ts';

/** The bundled example, which misses its clock as it comes from Yosys and nextpnr. */
export const DEMO_DESIGN = {
  name: 'frame_sync',
  description: 'A frame synchroniser for a serial link, with a lopsided pipeline',
  verilog: installedFile('examples', 'frame_sync.v'),
  pcf: installedFile('examples', 'frame_sync.pcf'),
  sdc: installedFile('examples', 'frame_sync.sdc'),
  device: 'hx1k',
  package: 'tq144',
  /** What the SDC asks for. */
  targetMhz: 125,
} as const;
