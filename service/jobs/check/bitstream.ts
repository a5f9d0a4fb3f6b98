// The last link of a closure's proof: from the design that it writes to the bits that go into the chip.
import type { Placed } from '../../../engine/families/family.ts';
import type { Netlist } from '../../../engine/netlist/netlist.ts';
import { proofByNamesakes } from '../../../engine/prove/align/namesakes.ts';
import { withBitstream, writeCertificate } from '../../../engine/prove/certificate/certificate.ts';
import type { CertificateFiles } from '../../../engine/prove/certificate/certificate.ts';
import type { Both } from '../../../engine/prove/model/pairing.ts';
import { buildProduct } from '../../../engine/prove/model/product.ts';
import { prove } from '../../../engine/prove/prove.ts';
import { sha256 } from '../../io/files.ts';
import type { InputFile } from '../../io/files.ts';
import { loadWithBitstream } from '../../io/load-netlist-from-bits.ts';

/** For the rare bitstream that hashing does not settle. */
const PROOF_EFFORT = 500;

/**
 * Reads the first of `bitstreams` back, proves it against the design, and adds that to the design's certificate.
 * The others must hold the same bits. A `reason` completes "The result was dropped because …".
 */
export async function certifyBitstream(
  { design, file }: { design: Placed; file: InputFile },
  [bitstream, ...others]: readonly InputFile[],
  certificate: CertificateFiles,
): Promise<{ certificate: CertificateFiles } | { reason: string }> {
  const format = design.family.bitstreams;
  if (!format || !bitstream) return { certificate };
  const unlike = others.find(({ bytes }) => !format.areAlike(bitstream.bytes, bytes, design.databases));
  if (unlike) return { reason: `${unlike.name} holds other bits than ${bitstream.name}` };

  const [first, second] = loadWithBitstream(design.family, [{ ...file, design }, bitstream]);
  const netlists: Both<Netlist> = [first.netlist, second.netlist];
  const names: Both<string> = [file.name, bitstream.name];
  let product = buildProduct(netlists, { portsByOrder: false }, names);
  let proof = proofByNamesakes(product);
  if (!proof) {
    const outcome = await prove(...netlists, { effortLimit: PROOF_EFFORT, names });
    if (outcome.verdict === 'undecided') return { reason: 'its bitstream could not be proved in time' };
    if (outcome.verdict === 'different')
      return { reason: `its bitstream differs from its netlist (${outcome.trace.differences[0].name})` };
    ({ proof } = outcome);
    product = buildProduct(netlists, proof.comparison, names);
  }
  const hashes: Both<string> = [sha256(file.bytes), sha256(bitstream.bytes)];
  const own = writeCertificate(product, proof, hashes);
  return {
    certificate: withBitstream(
      certificate,
      { name: bitstream.name, sha256: hashes[1], design: file.name },
      own,
    ),
  };
}
