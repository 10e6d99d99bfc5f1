import type { Product } from '../../events/commerce/product.js';

export type Named = Pick<Product, 'name' | 'options'>;

const SEPARATOR_AT_END = /\s*[-–—,/(]\s*$/;

/** Some tools name each variant in full, as in `Hoodie - Red, M`. This is the name that they share. */
export function sharedName({ name, options }: Named): string {
  let rest = name.includes('(') ? name.replace(/\)$/, '') : name;
  let shared = name;
  for (const _ of Object.keys(options)) {
    const last = Object.values(options).find(
      (value) => rest.endsWith(value) && SEPARATOR_AT_END.test(rest.slice(0, -value.length)),
    );
    if (!last) break;
    rest = rest.slice(0, -last.length).replace(SEPARATOR_AT_END, '');
    shared = rest;
  }
  return shared || name;
}

export const optionValues = ({ options }: Named): string => Object.values(options).join(' / ');

export function initialsOf(name: string, most: number): string {
  const initials = name.match(/(?<![\p{L}\p{N}\p{M}'’])[\p{L}\p{N}]/gu) ?? ['•'];
  return initials.slice(0, most).join('').toUpperCase();
}
