import { NO_SITE } from '../arch/device.ts';
import type { Device, Site } from '../arch/device.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { NO_NODE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { withRoom } from '../support/arrays.ts';

/** What a node is to the device. The first four are the parts of a logic cell. */
export const Role = {
  Lut: 0,
  Register: 1,
  /** The inversion of a register's enable, where that takes no LUT. */
  Inverter: 2,
  Carry: 3,
  /** A gate that stands for a global buffer, or a box output that drives a global network. */
  Global: 4,
  /** Any other node that has a tile and never moves. */
  Fixed: 5,
  Unplaced: 6,
} as const;
export type Role = (typeof Role)[keyof typeof Role];
export type CellRole = typeof Role.Lut | typeof Role.Register | typeof Role.Inverter | typeof Role.Carry;
export const CELL_ROLES: readonly CellRole[] = [Role.Lut, Role.Inverter, Role.Register, Role.Carry];

/** Where a netlist's nodes stand on a device. Edits join the netlist's journal. */
export class Placement {
  private xs = new Uint8Array(0);
  private ys = new Uint8Array(0);
  private roles = new Uint8Array(0);
  private sites = new Int32Array(0);
  private occupants: Int32Array;
  private readonly isByColumn: boolean;
  private fixedSiteNames = new Map<NodeId, string>();
  /** Like the names, these never change once a design is read, so its clones share them. */
  private holders: Int32Array | undefined;
  private closedTiles = new Set<number>();

  constructor(
    readonly netlist: Netlist,
    readonly device: Device,
  ) {
    this.isByColumn = device.chainAxis === 'y';
    this.occupants = new Int32Array(this.siteCount * CELL_ROLES.length).fill(NO_NODE);
    this.cover();
  }

  get siteCount(): number {
    return this.device.width * this.device.height * this.device.slotsPerTile;
  }

  /** Makes room for the nodes that the netlist has gained. */
  cover(): void {
    const count = this.netlist.nodeCount;
    if (count <= this.sites.length) return;
    this.xs = withRoom(this.xs, count);
    this.ys = withRoom(this.ys, count);
    this.roles = withRoom(this.roles, count, Role.Unplaced);
    this.sites = withRoom(this.sites, count, NO_SITE);
  }

  siteAt(x: number, y: number, slot: number): Site {
    const { width, height, slotsPerTile } = this.device;
    return ((this.isByColumn ? x * height + y : y * width + x) * slotsPerTile + slot) as Site;
  }

  tileOf(site: Site): number {
    return (site / this.device.slotsPerTile) | 0;
  }

  siteX(site: Site): number {
    const tile = this.tileOf(site);
    return this.isByColumn ? (tile / this.device.height) | 0 : tile % this.device.width;
  }

  siteY(site: Site): number {
    const tile = this.tileOf(site);
    return this.isByColumn ? tile % this.device.height : (tile / this.device.width) | 0;
  }

  slotOf(site: Site): number {
    return site % this.device.slotsPerTile;
  }

  x(node: NodeId): number {
    return this.xs[node];
  }

  y(node: NodeId): number {
    return this.ys[node];
  }

  role(node: NodeId): Role {
    return this.roles[node] as Role;
  }

  /** `NO_SITE` unless the node is part of a logic cell that has its place. */
  siteOf(node: NodeId): Site {
    return this.sites[node] as Site;
  }

  /** The device's name for the node's site, or undefined for a port or constant. */
  siteName(node: NodeId): string | undefined {
    const site = this.siteOf(node);
    if (site === NO_SITE) return this.fixedSiteNames.get(node);
    // A site and its side site are two ways into one register, which must not seem to move between them.
    const isShared = this.device.cell.sideSites !== undefined && this.role(node) === Role.Register;
    return this.device.siteName(this.xs[node], this.ys[node], this.slotOf(site) | Number(isShared));
  }

  occupant(site: Site, role: CellRole): NodeId {
    return this.occupants[site * CELL_ROLES.length + role] as NodeId;
  }

  /** The part with that role in the node's own cell; `NO_NODE` if there is none, or the node has no site. */
  mateOf(node: NodeId, role: CellRole): NodeId {
    const site = this.siteOf(node);
    return site === NO_SITE ? NO_NODE : this.occupant(site, role);
  }

  /** The nodes of the logic cell at a site, each before its readers. */
  cellAt(site: Site): NodeId[] {
    return CELL_ROLES.map((role) => this.occupant(site, role)).filter((node) => node !== NO_NODE);
  }

  isFree(site: Site): boolean {
    const { occupants } = this;
    const first = site * CELL_ROLES.length;
    const parts = occupants[first] & occupants[first + 1] & occupants[first + 2] & occupants[first + 3];
    return (parts & this.holderOf(site)) === NO_NODE;
  }

  /** The fixed node, such as a bit of LUT RAM, that has taken a site's hardware. */
  holderOf(site: Site): NodeId {
    return (this.holders?.[site] ?? NO_NODE) as NodeId;
  }

  hold(site: Site, holder: NodeId): void {
    (this.holders ??= new Int32Array(this.siteCount).fill(NO_NODE))[site] = holder;
  }

  /** True if the tile's controls are bound in ways that Reflop does not model, so that it takes no further register. */
  isClosed(site: Site): boolean {
    return this.closedTiles.has(this.tileOf(site));
  }

  close(site: Site): void {
    this.closedTiles.add(this.tileOf(site));
  }

  /** Puts a node on a site whose place for that role is free. */
  put(node: NodeId, role: CellRole, site: Site): void {
    this.set(node, role, site, this.siteX(site), this.siteY(site));
  }

  /** Takes a node off its site. It keeps a tile, as in global placement, which is enough to time it. */
  assignTile(node: NodeId, role: CellRole, x: number, y: number): void {
    this.set(node, role, NO_SITE, x, y);
  }

  unplace(node: NodeId): void {
    this.set(node, Role.Unplaced, NO_SITE, 0, 0);
  }

  fix(
    node: NodeId,
    role: typeof Role.Global | typeof Role.Fixed,
    x: number,
    y: number,
    siteName: string,
  ): void {
    this.set(node, role, NO_SITE, x, y);
    this.fixedSiteNames.set(node, siteName);
  }

  /** Exchanges all that stands on two sites. */
  exchange(a: Site, b: Site): void {
    if (this.netlist.journal.isRecording) this.netlist.journal.record(() => this.exchange(a, b));
    for (const role of CELL_ROLES) {
      const atA = this.occupant(a, role);
      this.occupy(this.occupant(b, role), role, a);
      this.occupy(atA, role, b);
    }
  }

  /** The same placement for a clone of the netlist. */
  cloneFor(netlist: Netlist): Placement {
    const copy = new Placement(netlist, this.device);
    [copy.xs, copy.ys, copy.roles] = [this.xs.slice(), this.ys.slice(), this.roles.slice()];
    [copy.sites, copy.occupants] = [this.sites.slice(), this.occupants.slice()];
    [copy.fixedSiteNames, copy.holders, copy.closedTiles] = [
      this.fixedSiteNames,
      this.holders,
      this.closedTiles,
    ];
    return copy;
  }

  private occupy(node: NodeId, role: CellRole, site: Site): void {
    this.occupants[site * CELL_ROLES.length + role] = node;
    if (node === NO_NODE) return;
    this.sites[node] = site;
    this.xs[node] = this.siteX(site);
    this.ys[node] = this.siteY(site);
  }

  private set(node: NodeId, role: Role, site: Site, x: number, y: number): void {
    if (node >= this.sites.length) this.cover();
    const [oldRole, oldSite, oldX, oldY] = [this.role(node), this.siteOf(node), this.xs[node], this.ys[node]];
    if (this.netlist.journal.isRecording) {
      this.netlist.journal.record(() => this.set(node, oldRole, oldSite, oldX, oldY));
    }
    if (oldSite !== NO_SITE) this.occupants[oldSite * CELL_ROLES.length + oldRole] = NO_NODE;
    if (site !== NO_SITE) this.occupants[site * CELL_ROLES.length + role] = node;
    this.roles[node] = role;
    this.sites[node] = site;
    this.xs[node] = x;
    this.ys[node] = y;
  }
}
