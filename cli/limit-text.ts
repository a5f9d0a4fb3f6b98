import type { Limit } from '../engine/report/model/closure.ts';
import { printable } from '../service/wording.ts';

const WRAPPED_LINE = /\S.{0,89}(?=\s|$)|\S+/g;

/** What holds a clock and what to do about it, as lines for a terminal that hang behind `label`. */
export function describeLimit(
  { headline, explanation, advice = '', whatIfs }: Limit,
  label = '  ',
): string[] {
  const paragraphs = [
    `${headline}. ${explanation}`,
    advice,
    ...whatIfs.map(({ change, mhz }) => `${change}: about ${Math.floor(mhz)} MHz.`),
  ];
  return paragraphs
    .flatMap((text) => printable(text).match(WRAPPED_LINE) ?? [])
    .map((line, index) => (index === 0 ? label : ' '.repeat(label.length)) + line);
}
