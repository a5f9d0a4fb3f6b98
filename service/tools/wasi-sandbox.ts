// Runs the WebAssembly of the YoWASP packages on files in memory. Their own runtime costs seconds a run: it
// loads all five chip databases, and copies a whole output file on every write to it.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ConsoleStdout, Directory, File, OpenFile, PreopenDirectory, WASI } from '@bjorn3/browser_wasi_shim';
import type { Inode } from '@bjorn3/browser_wasi_shim';
import { isFile, readInput } from '../io/files.ts';
import { ANY_FOLDER } from './tool-request.ts';
import type { ToolOutcome, ToolRequest } from './tool-request.ts';

export async function runEmbedded({
  tool: { name: tool, package: packageName },
  args,
  files,
  searchFolders,
}: ToolRequest): Promise<ToolOutcome> {
  const folder = dirname(createRequire(import.meta.url).resolve(packageName));
  const root = new WorkFolder([
    ['share', tool === 'yosys' ? await yosysLibrary(folder) : folderOnDisk(join(folder, 'share'))],
    ['tmp', new Directory([])],
    ...Object.entries(files).map(([name, content]): Entry => [name, readOnlyFile(() => content)]),
  ]);
  const log: Uint8Array[] = [];
  const terminal = new ConsoleStdout((bytes) => log.push(bytes.slice()));
  const preopened = Object.assign(new PreopenDirectory('/', new Map()), { dir: root });
  const borrowed = searchFolders && lendFiles(preopened, searchFolders);
  const wasi = new WASI([tool, ...args], [], [new OpenFile(new File([])), terminal, terminal, preopened], {
    debug: false,
  });
  const { instance } = await WebAssembly.instantiate(readFileSync(join(folder, `${tool}.core.wasm`)), {
    wasi_snapshot_preview1: { ...wasi.wasiImport, fd_renumber: renumbering(wasi) },
  });

  let status: number | undefined;
  let failure: string | undefined;
  try {
    status = wasi.start(instance as unknown as Parameters<WASI['start']>[0]);
    if (status !== 0) failure = `exit status ${status}`;
  } catch (error) {
    // These builds have no exceptions, so every error of the tool's ends in a trap.
    if (!(error instanceof WebAssembly.RuntimeError || error instanceof RangeError)) throw error;
    failure = error.message;
  }
  return { files: root.written(), log: Buffer.concat(log).toString(), borrowed, failure, status };
}

/** Lets the tool read files on the disk. It can write none. The list that is returned grows as it asks for them. */
function lendFiles(preopened: PreopenDirectory, folders: string[]): string[] {
  const borrowed: string[] = [];
  const open = preopened.path_open.bind(preopened);
  preopened.path_open = (lookup, path, flags, rights, inherited, descriptorFlags) => {
    const own = open(lookup, path, flags, rights, inherited, descriptorFlags);
    if (own.fd_obj || flags !== 0) return own;
    // The tool's working folder is its root, so an absolute path arrives without its first slash.
    const places = [...folders.map((folder) => [path, resolve(folder, path)]), [`/${path}`, `/${path}`]];
    const [name, place] = places.find(([, candidate]) => isFile(candidate)) ?? [];
    if (name === undefined)
      return open(lookup, `${ANY_FOLDER}${basename(path)}`, flags, rights, inherited, descriptorFlags);
    borrowed.push(name);
    return readOnlyFile(() => readInput(place).bytes).path_open(flags, rights, descriptorFlags);
  };
  return borrowed;
}

const BAD_DESCRIPTOR = 8;

/** Yosys catches ABC's output by moving a descriptor onto one that is closed, which the shim would refuse. */
function renumbering({ fds }: { fds: unknown[] }): (from: number, to: number) => number {
  return (from, to) => {
    if (fds[from] === undefined) return BAD_DESCRIPTOR;
    [fds[from], fds[to]] = [undefined, fds[from]];
    return 0;
  };
}

type Entry = [name: string, node: Inode];

/** It is loaded only if the tool opens it. */
function readOnlyFile(load: () => Uint8Array | string): File {
  let data: Uint8Array | undefined;
  const get = (): Uint8Array => {
    const content = data ?? load();
    return (data = typeof content === 'string' ? Buffer.from(content) : content);
  };
  return Object.defineProperty(new File([], { readonly: true }), 'data', { get });
}

function folderOnDisk(path: string): Directory {
  return new Directory(
    readdirSync(path, { withFileTypes: true }).map((entry): Entry => {
      const inner = join(path, entry.name);
      return [
        entry.name,
        entry.isDirectory() ? folderOnDisk(inner) : readOnlyFile(() => readFileSync(inner)),
      ];
    }),
  );
}

interface Resources {
  [name: string]: Resources | string | URL;
}

/** The package holds Yosys's small library files as strings in a module, and the large ones beside it. */
async function yosysLibrary(folder: string): Promise<Directory> {
  const url = pathToFileURL(join(folder, 'resources-yosys.js'));
  const { filesystem } = (await import(url.href)) as { filesystem: { share: Resources } };
  const directory = (resources: Resources): Directory =>
    new Directory(
      Object.entries(resources).map(([name, value]): Entry => {
        if (typeof value === 'string') return [name, readOnlyFile(() => value)];
        return [name, value instanceof URL ? readOnlyFile(() => readFileSync(value)) : directory(value)];
      }),
    );
  return directory(filesystem.share);
}

class WorkFolder extends Directory {
  override create_entry_for_path(path: string, isFolder: boolean): { ret: number; entry: Inode | null } {
    const created = super.create_entry_for_path(path, isFolder);
    if (created.entry instanceof File) growByDoubling(created.entry);
    // With no number for "..", the C library looks it up, is refused, and fails to list the folder.
    if (created.entry instanceof Directory) created.entry.parent_ino = () => this.ino;
    return created;
  }

  written(): Record<string, Uint8Array> {
    const files = [...this.contents].flatMap(([name, node]) =>
      node instanceof File && !node.readonly ? [[name, node.data.slice()] as const] : [],
    );
    return Object.fromEntries(files);
  }
}

/** The tools write a line at a time, so a file that grew by each write's size would take quadratic time. */
function growByDoubling(file: File): void {
  const open = file.path_open.bind(file);
  file.path_open = (...args) => {
    const opened = open(...args);
    const handle = opened.fd_obj;
    const write = handle.fd_write.bind(handle);
    handle.fd_write = (bytes) => {
      const end = Number(handle.file_pos) + bytes.length;
      if (end > file.data.buffer.byteLength) {
        const larger = new Uint8Array(2 * end);
        larger.set(file.data);
        file.data = larger.subarray(0, end);
      } else if (end > file.data.length) file.data = new Uint8Array(file.data.buffer, 0, end);
      return write(bytes);
    };
    return opened;
  };
}
