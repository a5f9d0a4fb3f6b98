import { sha256 } from '../../service/io/files.ts';

const file = (role, name, content) => ({ role, name, bytes: Buffer.from(content) });

export const sampleDesign = (content) => ({
  name: 'top',
  device: 'hx1k',
  package: 'tq144',
  files: [file('netlist', 'top.json', content), file('sdf', 'top.sdf', '(DELAYFILE)')],
  placements: [{ cell: `a'); DROP TABLE runs; --`, type: 'ICESTORM_LC', x: 1, y: 2, slot: 'lc3' }],
});

export const sampleRun = (output = 'bitstream') => ({
  kind: 'close',
  outcome: 'improved',
  startedAt: '2025-01-01T00:00:00.000Z',
  seconds: 1.5,
  reflopVersion: '0.1.0',
  options: { freq: 100 },
  design: sampleDesign('before'),
  result: sampleDesign('after'),
  files: [file('output', 'closed.bin', output)],
  clocks: [{ clock: 'clk', beforeMhz: 80, predictedMhz: 101, routedMhz: 100.5, targetMhz: null }],
  moves: [{ cell: 'b', change: 'added', origins: ['a'] }],
  proof: {
    verdict: 'equivalent',
    firstSha256: sha256('before'),
    secondSha256: sha256('after'),
    report: { n: 1 },
  },
});
