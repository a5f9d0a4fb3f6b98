import { quoted } from '../../formats/text/text.ts';
import { nameTable, topModule } from '../../formats/yosys/document.ts';
import type { YosysCell, YosysDocument, YosysModule } from '../../formats/yosys/document.ts';
import { freezeLoops } from '../../netlist/loops.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Placement, Role } from '../../place/placement.ts';
import { InputError } from '../../support/errors.ts';
import type { ChipDatabaseSource } from '../family.ts';
import { GLOBAL_BUFFER, LOGIC_CELL } from './cell-types.ts';
import { Ice40Device } from './device.ts';
import { importPlaced } from './import.ts';
import type { ImportedDesign } from './import.ts';
import { withoutStalePorts } from './mend.ts';
import { PARTS } from './parts.ts';

/** A placed design: the file as it came, and what it means. */
export interface Ice40Design extends ImportedDesign {
  document: YosysDocument;
  module: YosysModule;
  device: Ice40Device;
  packageName: string;
  placement: Placement;
}

export function readIce40Design(read: YosysDocument, databases: ChipDatabaseSource): Ice40Design {
  const { name, module: given } = topModule(read);
  const module = withoutStalePorts(given);
  const document = { ...read, modules: nameTable([...Object.entries(read.modules), [name, module]]) };
  const setting = (key: string): string => String(module.settings?.[key] ?? '').trim();
  const part = PARTS.get(setting('arch.type'));
  if (!part) {
    throw new InputError(
      { place: 'field "settings"' },
      'no device is named',
      "Give the file from nextpnr's --write",
    );
  }
  const device = new Ice40Device(setting('arch.type'), part, databases);
  const imported = importPlaced(module, name);
  freezeLoops(imported.netlist);
  const placement = readPlacement(module, imported, device);
  return { ...imported, document, module, device, packageName: setting('arch.package'), placement };
}

function readPlacement(module: YosysModule, design: ImportedDesign, device: Ice40Device): Placement {
  const { netlist } = design;
  const placement = new Placement(netlist, device);
  const fix = (node: NodeId, role: typeof Role.Global | typeof Role.Fixed, name: string): void => {
    const { x, y, bel } = parseBel(name, module.cells[name], device);
    placement.fix(node, role, x, y, bel);
  };

  for (const [name, { lut, register, carry, cascade }] of design.logicCells) {
    const { x, y, slot, bel } = parseBel(name, module.cells[name], device);
    const site = placement.siteAt(x, y, slot);
    if (!placement.isFree(site)) throw badSite(name, `another cell stands on ${bel} too`);
    placement.put(lut, Role.Lut, site);
    if (register) placement.put(register, Role.Register, site);
    if (carry) placement.put(carry, Role.Carry, site);
    if (cascade) fix(cascade, Role.Fixed, name);
  }
  for (const [name, buffer] of design.globalBuffers) fix(buffer, Role.Global, name);
  for (const box of netlist.boxes) {
    const role = box.type === GLOBAL_BUFFER.type ? Role.Global : Role.Fixed;
    for (const pin of [...box.inputs.values(), ...box.outputs.values()]) fix(pin, role, box.name);
  }
  return placement;
}

function parseBel(name: string, cell: YosysCell, device: Ice40Device) {
  const bel = String(cell.attributes.NEXTPNR_BEL ?? '');
  if (bel === '') throw badSite(name, 'the cell has no site');
  const match = /^X(\d+)\/Y(\d+)\/(?:lc([0-7])|\w+)$/.exec(bel);
  const [x, y, slot] = [1, 2, 3].map((group) => Number(match?.[group]));
  const isOnDie = x < device.width && y < device.height;
  if (!isOnDie || (cell.type === LOGIC_CELL && (Number.isNaN(slot) || device.tileKind(x, y) !== 'logic'))) {
    throw badSite(name, `the ${device.name} has no site ${quoted(bel)} for this cell`);
  }
  return { x, y, slot, bel };
}

function badSite(cell: string, problem: string): InputError {
  return new InputError({ place: `cell ${quoted(cell)}` }, problem, 'Place the design again with nextpnr');
}
