// The files of a candidate: by Reflop's own writers, or on request by the family's tools.
import type { Wiring } from '../../../engine/arch/wiring.ts';
import { writeSdf } from '../../../engine/formats/sdf/writer.ts';
import { unpack } from '../../../engine/formats/text/text.ts';
import { present } from '../../../engine/support/errors.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { readPlacedDesign, readPlaced, withDelays } from '../../io/placed-design.ts';
import type { Finished } from '../../tools/toolchain.ts';
import { toolchainOf } from '../../tools/toolchains.ts';
import type { RoutedCloseRequest } from './request.ts';
import type { Candidate } from './search.ts';

export interface Finishing {
  request: RoutedCloseRequest;
  /** The input. */
  design: ConstrainedDesign;
  /** Absent if no search has run. */
  wiring?: Wiring;
}

export interface Written extends Omit<Finished, 'bitstreams'> {
  /** A family's tools may still be at work on these, while the design is judged. */
  bitstreams: Promise<Finished['bitstreams']>;
  /** The written design, read back. */
  design: ConstrainedDesign;
}

const JSON_NAME = 'closed.json';
const SDF_NAME = 'closed.sdf';

export async function finish(
  { json, stage }: Candidate,
  { request, design: input, wiring }: Finishing,
): Promise<Written> {
  const { nextpnrPath } = request;
  const toolchain = toolchainOf(input.family);
  if (request.crossCheck) {
    const finished = await toolchain.finish(json, input, { nextpnrPath });
    const placed = readPlacedDesign(
      { name: JSON_NAME, bytes: finished.json },
      { name: SDF_NAME, bytes: finished.sdf },
      nextpnrPath,
    );
    const design = constrainDesign(placed, request, input);
    return { ...finished, bitstreams: Promise.resolve(finished.bitstreams), design };
  }
  const placed = stage === undefined ? input : readPlaced({ name: JSON_NAME, bytes: json }, nextpnrPath);
  const writer = input.writerOf(placed.module);
  const bitstreams = writer.bitstreams(toolchain.bitstreamTools?.({ nextpnrPath }));
  // Those of a design that is dropped are never awaited.
  bitstreams.catch(() => {});
  if (placed === input) return { json, sdf: unpack(request.sdf.bytes), bitstreams, design: input };
  const sdf = writeSdf(writer.delays(input.sdf, present(wiring, 'the wiring of a changed design')));
  const design = constrainDesign(withDelays(placed, { name: SDF_NAME, bytes: sdf }), request, input);
  return { json, sdf, bitstreams, design };
}
