// A program of a user's. The test copies it beside an installed Reflop, compiles it strictly and runs it.
import { check, close, InputError, retime, route, time, verify } from 'reflop';
import type { ClosureReport, Input, Progress } from 'reflop';

export async function retimeAndProve(netlist: Input) {
  const stages: Progress[] = [];
  const { report, bytes } = await retime(netlist, { format: 'aig', onProgress: (step) => stages.push(step) });
  if (!bytes) throw new Error(report.proof.verdict);
  const retimed = { name: 'retimed.aig', bytes };
  const proof = await verify(netlist, retimed);
  const checked = await check(proof.files, netlist, retimed);
  return [report.after.period, proof.report.verdict, checked.verdict, stages[0].stage];
}

export async function closeIfSlow(design: string, freqMhz: number, output: string) {
  const [{ mhz }] = Object.values((await time(design)).clocks);
  const { report, files } = await close(design, { freqMhz, output, keepOut: [[1, 1, 2, 2]] });
  const outcome: ClosureReport['outcome'] = report.outcome;
  return { mhz, outcome: outcome.kind, bitstream: files.get('closed.bin') };
}

export async function verdictAt(design: string, mhz: number) {
  const [clock] = Object.keys((await time(design)).clocks);
  return (await time(design, { targetsMhz: { [clock]: mhz }, strict: true })).verdict?.status;
}

export async function proveSources(width: number) {
  const file = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });
  const rtl = [
    file('top.v', 'module top #(parameter W = 1) (output [7:0] y); leaf #(W) l(y); endmodule'),
    file('leaf.v', 'module leaf #(parameter N = 1) (output [7:0] y); assign y = N + `MORE; endmodule'),
  ];
  const seven = file('seven.v', 'module top(output [7:0] y); assign y = 7; endmodule');
  const options = { top: 'top', defines: { MORE: '2' }, parameters: { W: width } };
  const { files } = await verify(rtl, seven, options);
  return (await check(files, rtl, seven, options)).verdict;
}

export async function delayOf(problem: string) {
  const result = await route(problem);
  return result.status === 'routed' ? result.delayPs : undefined;
}

export async function refusals(design: string) {
  const attempts = [
    // @ts-expect-error A misspelt option.
    close(design, { pined: ['state'] }),
    // @ts-expect-error A number as text.
    time(design, { freqMhz: '48' }),
    verify('absent.blif', design),
  ];
  const placeOf = (error: unknown) => error instanceof InputError && (error.where.place ?? error.where.file);
  return Promise.all(attempts.map((attempt) => attempt.catch(placeOf)));
}
