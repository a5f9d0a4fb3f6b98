import type { FileContent } from '../io/files.ts';

/** A WebAssembly program in one of YoWASP's npm packages. */
export interface EmbeddedTool {
  name: string;
  package: string;
}

/** By plain name. They are all that the tool sees in its folder. */
export type ToolFiles = Record<string, FileContent>;

export interface ToolRequest {
  tool: EmbeddedTool;
  args: readonly string[];
  files: ToolFiles;
}

export interface NativeRequest extends Omit<ToolRequest, 'tool'> {
  program: string;
}

export interface ToolResult {
  /** The files that the tool made. */
  files: Record<string, Uint8Array>;
  /** Standard output and standard error, as they came. */
  log: string;
}

export interface ToolOutcome extends ToolResult {
  /** How the process ended, if not well. The cause is in the log. */
  failure?: string;
}
