import js from '@eslint/js';
import { importX } from 'eslint-plugin-import-x';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const inFolders = (...folders) => `^(\\.\\./)+(${folders.join('|')})/`;

/** Imports run one way: cli, electron and library → service → engine and db. */
const layer = (folder, ...patterns) => ({
  files: [`${folder}/**`],
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

/** Each folder of the engine imports only from those before it. */
const ENGINE_ORDER = [
  'support',
  'netlist',
  'logic',
  'formats',
  'arch',
  'timing',
  'retime',
  'place',
  'route',
  'buffering',
  'prove',
  'closure',
  'families',
  'report',
];

/** By folder: what names a family or its cells. */
const FAMILY_NAMES = {
  ice40: 'ice40|iCE40|Ice40|ICE40|ICESTORM|SB_[A-Z(]|icepack',
  ecp5: 'ecp5|Ecp5|ECP5|TRELLIS|CCU2|ecppack',
};
const FAMILY_LISTS = ['engine/families/families.ts', 'service/tools/toolchains.ts'];

const notNaming = (...names) => ({
  'no-restricted-syntax': [
    'error',
    ...['Identifier[name', 'Literal[raw', 'TemplateElement[value.raw', 'JSXText[value'].map((node) => ({
      selector: `${node}=/${names.join('|')}/]`,
      message: 'Only its own folder and its tool runner name a family. Ask the Family or the Toolchain.',
    })),
  ],
});

const HOSTS = ['cli', 'electron', 'library'];

const host = (folder) =>
  layer(
    folder,
    { regex: inFolders('db', 'renderer', ...HOSTS.filter((other) => other !== folder)) },
    { regex: inFolders('engine'), allowTypeImports: true, message: 'Reach the engine through service/.' },
  );

export default ts.config(
  { ignores: ['dist', 'release', 'out'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
    },
    rules: {
      eqeqeq: 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['engine/**', 'db/**', 'service/**', 'library/**'], rules: { 'no-console': 'error' } },
  layer(
    'engine',
    { regex: inFolders('db', 'service', 'renderer', ...HOSTS) },
    {
      regex: '^(node:(fs|child_process|worker_threads|http|net|os)|electron|react|better-sqlite3)',
      message: 'The engine is plain TypeScript: bytes in, data out.',
    },
  ),
  {
    files: ['engine/**'],
    rules: {
      'import-x/no-restricted-paths': [
        'error',
        {
          zones: ENGINE_ORDER.slice(0, -1).map((folder, rank) => ({
            target: `engine/${folder}`,
            from: ENGINE_ORDER.slice(rank + 1).map((later) => `engine/${later}`),
            message: 'A folder of the engine imports only from those before it.',
          })),
        },
      ],
    },
  },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**', ...FAMILY_LISTS],
    rules: notNaming(...Object.values(FAMILY_NAMES)),
  },
  ...Object.keys(FAMILY_NAMES).map((family) => ({
    files: [`engine/families/${family}/**`, `service/tools/${family}/**`],
    rules: notNaming(
      ...Object.entries(FAMILY_NAMES).flatMap(([other, names]) => (other === family ? [] : names)),
    ),
  })),
  layer('db', { regex: inFolders('service', 'renderer', ...HOSTS) }),
  layer('service', { regex: inFolders('renderer', ...HOSTS) }),
  ...HOSTS.map(host),
  layer(
    'renderer',
    { regex: inFolders('engine', 'db', ...HOSTS) },
    { regex: inFolders('service'), allowTypeImports: true, message: "Import only the contract's types." },
  ),
  {
    files: ['renderer/**'],
    languageOptions: { globals: globals.browser },
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
);
