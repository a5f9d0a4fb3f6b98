import type { FileContent } from '../io/files.ts';

/** A WebAssembly program in one of YoWASP's npm packages. */
export interface EmbeddedTool {
  name: string;
  package: string;
}

/** By plain name. They are what the tool finds in its folder. */
export type ToolFiles = Record<string, FileContent>;

/** A file whose name starts so stands for every path that ends in the rest, where the search folders have none. */
export const ANY_FOLDER = '*';

export interface ToolRequest {
  tool: EmbeddedTool;
  args: readonly string[];
  files: ToolFiles;
  /** Folders on the disk in which the tool may read what is not among `files`. */
  searchFolders?: string[];
}

export interface NativeRequest extends Omit<ToolRequest, 'tool' | 'searchFolders'> {
  program: string;
}

export interface ToolResult {
  /** The files that the tool made. */
  files: Record<string, Uint8Array>;
  /** Standard output and standard error, as they came. */
  log: string;
  /** What it read from the search folders, by the names that it asked for. */
  borrowed?: string[];
}

export interface ToolOutcome extends ToolResult {
  /** How the process ended, if not well. The cause is in the log. */
  failure?: string;
  /** The exit status of an embedded tool, unless it ended in a trap. */
  status?: number;
}
