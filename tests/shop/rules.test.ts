import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { initialsOf, sharedName } from '../../src/pages/shop/naming.js';
import { contrast, darkened, isDark, paletteOf } from '../../src/pages/shop/style/palette.js';
import { variantGroups } from '../../src/pages/shop/variants.js';

const hex = (digits) => fc.stringMatching(new RegExp(`^#[0-9a-f]{${digits}}$`));
const color = fc.oneof(hex(3), hex(6));

describe('the palette', () => {
  it('measures contrast as WCAG does', () => {
    expect(contrast('#000', '#ffffff')).toBe(21);
    expect(contrast('#767676', '#fff')).toBeCloseTo(4.54, 2);
  });

  it('keeps all text readable, by day and by night, whatever the colours', () => {
    const anyColors = fc.record({ primary: color, secondary: color, accent: color, background: color, text: color });
    const isReadable = (chosen) => {
      expect(isDark(darkened(chosen).background)).toBe(true);
      for (const colors of [chosen, darkened(chosen)]) {
        const palette = paletteOf(colors);
        const pairs = ['text', 'muted', 'link', 'secondary', 'good', 'bad'].flatMap((ink) =>
          [colors.background, palette.surface, palette.wash].map((ground) => [palette[ink], ground]),
        );
        pairs.push([palette['on-button'], palette.button], [palette['on-badge'], palette.badge]);
        expect(pairs.filter(([ink, ground]) => !(contrast(ink, ground) >= 4.5))).toEqual([]);
      }
    };
    fc.assert(fc.property(anyColors, isReadable), { seed: 1, numRuns: 300 });
  });
});

describe('variants', () => {
  it.each([
    ['Hoodie - Red, M', 'Hoodie'],
    ['Hoodie (M / Red)', 'Hoodie'],
    ['Hoodie (zipped)', 'Hoodie (zipped)'],
    ['Simply Red', 'Simply Red'],
    ['Red', 'Red'],
  ])('named %s are listed as %s', (name, shared) => {
    expect(sharedName({ name, options: { Colour: 'Red', Size: 'M' } })).toBe(shared);
  });

  it('have initials in any script', () => {
    expect(['éclair d’or', '𠮷 tea', '<!>'].map((name) => initialsOf(name, 2))).toEqual(['ÉD', '𠮷T', '•']);
  });

  it('can all be reached from any one of them', () => {
    const value = fc.constantFrom('a', 'b');
    const families = fc.array(fc.record({ x: value, y: value }, { requiredKeys: ['x'] }), {
      minLength: 1,
      maxLength: 5,
    });
    const isConnected = (family) => {
      const variants = family.map((options, sku) => ({ sku, name: 'Thing', options }));
      const reached = new Set([variants[0]]);
      for (const shown of reached)
        for (const { variant } of variantGroups(shown, variants).flatMap((group) => group.choices))
          reached.add(variant);
      expect(reached.size).toBe(variants.length);
    };
    fc.assert(fc.property(families, isConnected), { seed: 1, numRuns: 300 });
  });
});
