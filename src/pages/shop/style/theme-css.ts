import type { Look } from '../../../events/tenancy/look.js';
import { withCssVariables } from '../../../queries/tenancy/themes.js';
import { darkened, isDark, paletteOf } from './palette.js';

const GENERIC_FAMILY = /^(serif|sans-serif|monospace|cursive|fantasy|system-ui|ui-[a-z-]+|-apple-system)$/i;

/** Unquoted, a name such as `Source Sans 3` would void the whole list. */
function fontStack(list: string): string {
  const families = list.split(',').map((family) => family.trim().replace(/["']/g, ''));
  const quoted = families.map((family) => (GENERIC_FAMILY.test(family) ? family : `"${family}"`));
  return [...quoted, 'system-ui', 'sans-serif'].join(', ');
}

function variables(look: Look): string {
  const onDark = isDark(look.colors.background);
  const declarations = [
    ['color-scheme', onDark ? 'dark' : 'light'],
    ['--logo-display', onDark ? 'none' : 'block'],
    ['--logo-dark-display', onDark ? 'block' : 'none'],
    ...Object.entries(withCssVariables(look).css_variables),
    ...Object.entries(paletteOf(look.colors)).map(([name, color]) => [`--shop-${name}`, color]),
  ];
  return `:root {\n${declarations.map(([name, value]) => `  ${name}: ${value};\n`).join('')}}\n`;
}

export function themeCss(look: Look): string {
  const day = { ...look, fonts: { heading: fontStack(look.fonts.heading), body: fontStack(look.fonts.body) } };
  const night = { ...day, colors: darkened(look.colors) };
  return `${variables(day)}@media (prefers-color-scheme: dark) {\n${variables(night)}}\n`;
}
