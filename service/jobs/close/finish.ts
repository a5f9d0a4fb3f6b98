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

export interface Written extends Finished {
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
    return { ...finished, design: constrainDesign(placed, request, input) };
  }
  const tools = toolchain.bitstreamTools?.({ nextpnrPath });
  if (stage === undefined) {
    const bitstreams = await input.writerOf(input.module).bitstreams(tools);
    return { json, sdf: unpack(request.sdf.bytes), bitstreams, design: input };
  }
  const placed = readPlaced({ name: JSON_NAME, bytes: json }, nextpnrPath);
  const writer = input.writerOf(placed.module);
  const time = async (): Promise<Pick<Written, 'sdf' | 'design'>> => {
    const sdf = writeSdf(writer.delays(input.sdf, present(wiring, 'the wiring of a changed design')));
    return {
      sdf,
      design: constrainDesign(withDelays(placed, { name: SDF_NAME, bytes: sdf }), request, input),
    };
  };
  // The tools run meanwhile.
  const [bitstreams, timed] = await Promise.all([writer.bitstreams(tools), time()]);
  return { json, bitstreams, ...timed };
}
