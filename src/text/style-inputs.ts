// Values that end up in a shop's stylesheet or markup. None can run script or leave the place where it is put.
import { z } from 'zod';
import * as input from './inputs.js';

export const color = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^#([0-9a-f]{3}){1,2}$/, 'must be a hex colour, such as #1e40af')
  .meta({ example: '#1e40af' });

const FAMILY = /^(["']?)[\p{L}\p{N}\p{M} ._-]+\1$/u;

export const fontList = input.name
  .refine(
    (list) => list.split(',').every((family) => FAMILY.test(family.trim())),
    'must be font names separated by commas, such as Georgia, serif',
  )
  .meta({ example: 'Georgia, serif' });

/** What could end an attribute or a CSS `url()`, or that browsers drop before they read the scheme. */
const BREAKS_OUT = /[\s\p{C}"<>\\`]/u;

/** These occur in honest addresses, and mean the same when encoded. */
const withoutDelimiters = (url: string): string =>
  url.replace(/['()]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);

function address(shape: RegExp, message: string): z.ZodString {
  return z
    .string()
    .trim()
    .overwrite(withoutDelimiters)
    .max(2048)
    .refine((url) => shape.test(url) && !BREAKS_OUT.test(url) && URL.canParse(url, 'https://example.com'), message);
}

export const linkUrl = address(/^https?:\/\/[^/]/i, 'must be an http or https URL');
export const imageUrl = address(/^(https?:\/)?\/[^/]/i, 'must be an http or https URL, or a path that starts with /');

/** CSS can spell any character as an escape, and old engines also ignore comments and blanks inside a word. */
function readings(css: string): string[] {
  const unescaped = css.replace(/\\(?:([0-9a-f]{1,6})\s?|(.))/gis, (_, hex?: string, character = '') =>
    hex ? String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff)) : character,
  );
  // Both, since what looks like a comment may stand inside a string, where it hides nothing.
  return [unescaped, unescaped.replace(/\/\*.*?(\*\/|$)/gs, '')].map((text) => text.replace(/[\s\p{C}]/gu, ''));
}

const FORBIDDEN: [pattern: RegExp, what: string][] = [
  [/(java|vb)script:/i, 'a script URL'],
  [/expression\(/i, 'expression()'],
  [/(?<![a-z.#-])(-ms-)?behavior:|-moz-binding/i, 'a behavior or a binding'],
  [/@import/i, '@import'],
  [/[("']data:(?!image\/(png|gif|jpeg|webp|avif)[;,]|font\/)/i, 'a data: URL other than a bitmap or a font'],
];

export const customCss = z
  .string()
  .max(65_535, { abort: true })
  .superRefine((css, context) => {
    if (/<[a-z/!?]/i.test(css)) context.addIssue('must not hold HTML; in a comparison, put a space after <');
    const texts = readings(css);
    for (const [pattern, what] of FORBIDDEN) {
      if (texts.some((text) => pattern.test(text))) context.addIssue(`must not hold ${what}`);
    }
  })
  .meta({ example: '.product { border-radius: 0 }' });
