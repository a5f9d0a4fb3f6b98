import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { PARAMETERS } from '../contract.ts';
import type { Theme } from '../contract.ts';
import { InputError } from '../errors.ts';
import { writeOutput } from '../io/files.ts';

const RECENT_LIMIT = 8;

const SCHEMA = z.object({
  theme: PARAMETERS.setTheme.shape.theme.optional(),
  recent: z.array(z.object({ path: z.string(), openedAt: z.string() })),
});

type Values = z.infer<typeof SCHEMA>;

/** The theme and the recent projects. They are a convenience, so a file that fails them stops nothing. */
export class Preferences {
  values: Values = { recent: [] };
  private readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, '.preferences.json');
    this.load();
  }

  setTheme(theme: Theme): void {
    this.change(() => ({ theme }));
  }

  addRecent(path: string): void {
    this.change(({ recent }) => {
      const others = recent.filter((other) => other.path !== path);
      return { recent: [{ path, openedAt: new Date().toISOString() }, ...others].slice(0, RECENT_LIMIT) };
    });
  }

  private load(): void {
    try {
      const { theme, recent } = SCHEMA.parse(JSON.parse(readFileSync(this.path, 'utf8')));
      this.values = { theme, recent: recent.filter(({ path }) => existsSync(path)) };
    } catch {
      // The values in memory stand.
    }
  }

  /** Reads first, since another workbench may have written meanwhile. */
  private change(edit: (values: Values) => Partial<Values>): void {
    this.load();
    this.values = { ...this.values, ...edit(this.values) };
    try {
      writeOutput(this.path, JSON.stringify(this.values, null, 2));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
