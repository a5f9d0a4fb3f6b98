// Pairs beyond the corpus: other circuits, and other recipes of ABC and Yosys.
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpus, scratchFolder, shared } from '../support/environment.ts';

const CIRCUITS = [
  ...['s344', 's386', 's510', 's526', 's641', 's820', 's1196'].map((name) => `${name}.bench`),
  ...['tseng', 'diffeq', 'frisc', 'elliptic'].map((name) => `${name}.lut4.blif`),
  ...['serv', 'issue72', 'issue127', 'hx8kbb', 'cpu16', 'j4a'].map((name) => `${name}.json.gz`),
];

/** Nothing in the prover may be tuned on these. */
const HELD_BACK = ['s386', 's641', 'tseng', 'elliptic', 'issue127', 'cpu16'];

/** Each circuit gets three of these in turn. ABC's retiming may lose initial values, which makes some pairs differ. */
const ABC_RECIPES = Object.entries({
  lut: 'dch; if -K 4; mfs; retime -M 4; strash; zero',
  seq: 'scorr; dc2; dretime; dc2',
  area: 'retime -M 3; strash; zero; resub -K 8; refactor -z; fraig; balance',
  twice: 'if -K 6; retime -M 5; strash; zero; dc2; dretime; dch; strash',
  round: 'retime -M 1; strash; zero; rewrite -z; balance; dretime; refactor -z',
});
const YOSYS_RECIPE = 'synth -lut 4; techmap; opt_clean; dffunmap; aigmap';

export function* widePairs(pattern = '') {
  const cwd = scratchFolder();
  const run = (tool, ...args) => execFileSync(tool, args, { cwd, maxBuffer: 2 ** 28 });
  const abc = (script) => run('berkeley-abc', '-q', script);
  for (const [index, file] of CIRCUITS.entries()) {
    const [circuit] = file.split('.');
    const set = HELD_BACK.includes(circuit) ? 'held back' : 'wide';
    const recipes = [0, 1, 2].map((turn) => ABC_RECIPES[(index + turn) % ABC_RECIPES.length]);
    const chosen = [...recipes, ['yosys']].filter(([recipe]) =>
      new RegExp(pattern).test(`${set} ${circuit}.${recipe}`),
    );
    if (chosen.length === 0) continue;
    if (file.endsWith('.json.gz')) {
      writeFileSync(
        join(cwd, 'model.blif'),
        run('python3', shared('tools', 'referee'), 'blif', corpus('placed', file)),
      );
      abc(`read model.blif; strash; zero; write_aiger ${circuit}.aig`);
    } else abc(`read ${corpus('netlists', file)}; init -z; strash; write_aiger ${circuit}.aig`);
    for (const [recipe, script] of chosen) {
      const name = `${circuit}.${recipe}`;
      const [tool, ...args] = script
        ? ['berkeley-abc', '-q', `read ${circuit}.aig; ${script}; write_aiger ${name}.aig`]
        : ['yosys', '-q', '-p', `read_aiger ${circuit}.aig; ${YOSYS_RECIPE}; write_aiger -zinit ${name}.aig`];
      // ABC's retiming aborts on a few circuits.
      if (spawnSync(tool, args, { cwd }).status !== 0) {
        console.error(`${tool} could not make ${name}.`);
        continue;
      }
      yield { set, name, files: [`${circuit}.aig`, `${name}.aig`].map((each) => join(cwd, each)) };
    }
  }
}
