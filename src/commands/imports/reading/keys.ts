import { createHash } from 'node:crypto';

const sha256 = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Stands in for a text that is remembered for every row. The text itself would keep a piece of the file in memory. */
export const compactKey = (text: string): string => sha256(text).toString('latin1', 0, 10);

export const shortCode = (text: string): string => sha256(text).toString('hex', 0, 4).toUpperCase();

export function slug(text: string): string {
  const plain = text.slice(0, 200).normalize('NFKD').replace(/\p{M}/gu, '').normalize().toLowerCase();
  return (plain.match(/[\p{L}\p{N}]+/gu) ?? []).join('-');
}
