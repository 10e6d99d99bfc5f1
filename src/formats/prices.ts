import { type DecimalMark, type Reading, readNumber, tidyNumber } from './numbers.js';

const CODES = new Set(Intl.supportedValuesOf('currency'));
const WORDS: Partial<Record<string, string[]>> = {
  EUR: ['EURO', 'EUROS'],
  CHF: ['FR', 'SFR'],
  USD: ['US$'],
  JPY: ['円'],
};
const SIGN = /\p{Sc}/u;
const signsByCurrency = new Map<string, Set<string>>();

const folded = (text: string): string => text.normalize('NFKC').toUpperCase().replace(/[\s.]/g, '');

function signsOf(currency: string): Set<string> {
  const known = signsByCurrency.get(currency);
  if (known) return known;
  const symbols = (['symbol', 'narrowSymbol'] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
      .formatToParts(1)
      .filter((part) => part.type === 'currency')
      .map((part) => folded(part.value)),
  );
  const signs = new Set([currency, ...symbols, ...(WORDS[currency] ?? [])]);
  signsByCurrency.set(currency, signs);
  return signs;
}

/** `$` stands for every currency that is written so. */
export const standsFor = (sign: string, currency: string): boolean => signsOf(currency).has(folded(sign));

export const isCurrency = (text: string): boolean =>
  CODES.has(folded(text)) ||
  (SIGN.test(text) && text.length <= 4) ||
  Object.values(WORDS).flat().includes(folded(text));

export const otherCurrency = (sign: string, currency: string): string =>
  `is in ${sign}, but the store's currency is ${currency}`;

/** A number with, perhaps, a currency's code or sign before or after it. */
export function readPrice(text: string, currency: string, decimals: number, mark: DecimalMark | undefined): Reading {
  const [, minus = '', before = '', number = '', after = ''] =
    tidyNumber(text).match(/^(-?)([\p{L}\p{Sc}]{1,5}(?:\. | ?))?(.{1,64}?) ?([\p{L}\p{Sc}]{1,5}\.?)?$/u) ?? [];
  const reading = readNumber(minus + number, decimals, mark);
  const foreign = [before.trim(), after].find((sign) => sign && !standsFor(sign, currency));
  if (!foreign) return reading;
  return { cause: isCurrency(foreign) && /\d/.test(number) ? otherCurrency(foreign, currency) : 'is not a number' };
}
