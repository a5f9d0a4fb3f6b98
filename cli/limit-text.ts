import type { Limit } from '../engine/report/model/closure.ts';
import { megahertz, printable } from '../service/wording.ts';

const WRAPPED_LINE = /\S.{0,89}(?=\s|$)|\S+/g;

/** What holds a clock, with its bound and what-ifs, as lines for a terminal that hang behind `label`. */
export function describeLimit({ headline, explanation, boundMhz, whatIfs }: Limit, label = '  '): string[] {
  const paragraphs = [
    `${headline}. ${explanation}`,
    `With today's delays, no retiming passes ${megahertz(boundMhz)} MHz.`,
    ...whatIfs.map(({ change, mhz }) => `${change}: about ${mhz.toFixed(1)} MHz.`),
  ];
  return paragraphs
    .flatMap((text) => printable(text).match(WRAPPED_LINE) ?? [])
    .map((line, index) => (index === 0 ? label : ' '.repeat(label.length)) + line);
}
