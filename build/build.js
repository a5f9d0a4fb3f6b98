// Bundles everything that runs into dist/. What runs on Node leaves its dependencies outside, so that
// WebAssembly and native files are found where npm put them. The page takes its libraries in.
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { writeDeclarations } from './declarations.js';
import { writeNotices } from './notices.js';

const workers = readdirSync('service', { recursive: true })
  .filter((file) => file.endsWith('.worker.ts'))
  .map((file) => ({ in: join('service', file), out: basename(file, '.ts') }));

const common = { bundle: true, logLevel: 'warning' };
// Bundling makes variables of constants; minifying the syntax puts their values back into the hot loops.
const forNode = { ...common, minifySyntax: true, platform: 'node', target: 'node20', packages: 'external' };

rmSync('dist', { recursive: true, force: true });

const [page] = await Promise.all([
  build({
    ...common,
    entryPoints: ['renderer/main.tsx', 'renderer/index.html', 'renderer/icon.svg'],
    outdir: 'dist/renderer',
    splitting: true,
    format: 'esm',
    target: 'es2023',
    minify: true,
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    metafile: true,
  }),
  build({
    ...forNode,
    entryPoints: [
      { in: 'cli/main.ts', out: 'reflop' },
      { in: 'cli/stand-in/main.ts', out: 'stand-in' },
      { in: 'library/index.ts', out: 'library' },
      { in: 'electron/main.ts', out: 'desktop' },
      ...workers,
    ],
    outdir: 'dist',
    splitting: true,
    format: 'esm',
  }),
  // A sandboxed preload script must be one CommonJS file.
  build({ ...forNode, entryPoints: ['electron/preload.ts'], outfile: 'dist/preload.cjs', format: 'cjs' }),
]);
writeNotices(page.metafile, 'dist/renderer/NOTICES.txt');
writeDeclarations('library/index.ts', 'dist/types');
writeStandIns('dist/stand-ins');
copySqlite('dist/sqlite');
chmodSync('dist/reflop.js', 0o755);

/** The stand-ins that package.json names. Each has nextpnr's own name, so that their folder can go on PATH. */
function writeStandIns(folder) {
  const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  mkdirSync(folder);
  // Before 20.10, Node takes a file with no extension only as CommonJS.
  writeFileSync(join(folder, 'package.json'), '{ "type": "commonjs" }\n');
  for (const path of Object.values(bin).filter((file) => file.startsWith(folder))) {
    const script = `#!/usr/bin/env node
import('../stand-in.js').then(async ({ standIn }) => {
  process.exitCode = await standIn('${basename(path)}', process.argv.slice(2));
});
`;
    writeFileSync(path, script, { mode: 0o755 });
  }
}

/**
 * better-sqlite3 13 has a binary for every platform, yet npm starts node-gyp for it, which needs Python. So it
 * ships inside dist/, where no installer looks. For a checkout, the lock file marks it `"gypfile": false`.
 */
function copySqlite(folder) {
  for (const part of ['package.json', 'LICENSE', 'lib', 'prebuilds'])
    cpSync(realpathSync(join('node_modules/better-sqlite3', part)), join(folder, part), { recursive: true });
}
