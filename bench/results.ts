export interface Result {
  work: string;
  unit: string;
  measured: number;
  /** What `measured` is divided by. Without it, the target applies to `measured` itself. */
  against?: number;
  atLeast?: number;
  atMost?: number;
}

const figure = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 3 });

export const TABLE_HEAD = '| Work | Measured | Against | Ratio | Target | Met |\n| --- | --: | --: | --: | --- | --- |';

/** One line of a Markdown table. */
export function tableRow({ work, unit, measured, against, atLeast, atMost }: Result): string {
  const judged = measured / (against ?? 1);
  const suffix = against === undefined ? ` ${unit}` : '×';
  const target = atLeast ? `≥ ${atLeast}${suffix}` : atMost ? `≤ ${atMost}${suffix}` : '';
  const isMet = judged >= (atLeast ?? 0) && judged <= (atMost ?? Number.POSITIVE_INFINITY);
  const comparison = against === undefined ? ['', ''] : [`${figure(against)} ${unit}`, `${judged.toFixed(2)}×`];
  const cells = [work, `${figure(measured)} ${unit}`, ...comparison, target, target && (isMet ? 'yes' : '**no**')];
  return `| ${cells.join(' | ')} |`;
}
