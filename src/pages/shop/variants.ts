import type { Product } from '../../events/commerce/product.js';
import { optionValues } from './naming.js';

export interface VariantGroup {
  /** The option's name, or null where whole variants are listed. */
  option: string | null;
  choices: { label: string; variant: Product }[];
}

const signature = (options: Product['options']): string => JSON.stringify(Object.entries(options).sort());

function byOption(shown: Product, variants: Product[]): VariantGroup[] {
  const bySignature = new Map(variants.map((variant) => [signature(variant.options), variant]));
  return Object.keys(shown.options).map((option) => ({
    option,
    choices: [...new Set(variants.flatMap((variant) => variant.options[option] ?? []))].flatMap((label) => {
      const variant = bySignature.get(signature({ ...shown.options, [option]: label }));
      return variant ? [{ label, variant }] : [];
    }),
  }));
}

/** Whether every combination of option values exists exactly once. */
function isFullGrid(shown: Product, variants: Product[]): boolean {
  const names = (variant: Product): string => JSON.stringify(Object.keys(variant.options).sort());
  const valueCounts = Object.keys(shown.options).map((name) => new Set(variants.map((v) => v.options[name])).size);
  return (
    variants.every((variant) => names(variant) === names(shown)) &&
    new Set(variants.map((variant) => signature(variant.options))).size === variants.length &&
    valueCounts.reduce((product, count) => product * count, 1) === variants.length
  );
}

/** One row of links for each option. Where combinations are missing, that could strand a variant, so all are listed. */
export function variantGroups(shown: Product, variants: Product[]): VariantGroup[] {
  if (isFullGrid(shown, variants)) return byOption(shown, variants);
  const labelOf = (variant: Product): string => optionValues(variant) || variant.name;
  const labels = variants.map(labelOf);
  const choices = variants.map((variant) => {
    const label = labelOf(variant);
    const isAmbiguous = labels.indexOf(label) !== labels.lastIndexOf(label);
    return { label: isAmbiguous ? `${label} (${variant.sku})` : label, variant };
  });
  return [{ option: null, choices }];
}
