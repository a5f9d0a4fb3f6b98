// Planted faults against exhaustive search. The arguments are how many, and the first seed.
import { runCampaign } from '../engine/prove/campaign.ts';
import { table } from './measure.ts';

export default async function ([count = 100_000, firstSeed = 1]) {
  const { verdicts, wrong, forgeries } = await runCampaign(Number(count), Number(firstSeed));
  const listed = (counts) =>
    Object.entries(counts)
      .map(([name, number]) => `${number} ${name}`)
      .join(', ');
  const row = table('Measure', 'Result');
  row(`Verdicts on ${count} planted faults`, listed(verdicts));
  row('Wrong', wrong.join('; ') || 'none');
  row('Altered certificates for false claims', listed(forgeries));
}
