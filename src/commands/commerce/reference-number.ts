import { randomInt } from 'node:crypto';

/** Crockford's base 32, which has no letters that are easily taken for digits. */
const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const LENGTH = 10;

/** Random rather than counted: a counter would make a store's orders wait for each other, and give away its volume. */
export function newReferenceNumber(prefix: 'ORD' | 'CUS'): string {
  return `${prefix}-${Array.from({ length: LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('')}`;
}
