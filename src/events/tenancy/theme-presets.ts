import type { Look } from './look.js';

// Shop pages load no outside assets, so every stack ends in fonts that a device has.
const SANS = 'Inter, system-ui, sans-serif';
const ROUNDED = 'Nunito, ui-rounded, system-ui, sans-serif';
const GROTESQUE = 'Helvetica Neue, Helvetica, Arial, sans-serif';
const SERIF = 'Georgia, Times New Roman, serif';
const DISPLAY = 'Didot, Palatino, Georgia, serif';

type Palette = [primary: string, secondary: string, accent: string, background: string, text: string, border: string];

function look(palette: Palette, fonts: Look['fonts'], layout: Look['layout']): Omit<Look, 'preset_name'> {
  const [primary, secondary, accent, background, text, border] = palette;
  return { colors: { primary, secondary, accent, background, text, border }, fonts, layout };
}

const looks = {
  default: look(
    ['#6366f1', '#475569', '#db2777', '#ffffff', '#1e293b', '#e2e8f0'],
    { heading: SANS, body: SANS },
    { style: 'grid', header: 'static', product_card: 'modern' },
  ),
  modern: look(
    ['#6366f1', '#7c3aed', '#0891b2', '#f8fafc', '#0f172a', '#e2e8f0'],
    { heading: SANS, body: SANS },
    { style: 'grid', header: 'fixed', product_card: 'modern' },
  ),
  classic: look(
    ['#1e40af', '#334155', '#b91c1c', '#fffefb', '#1c1917', '#d6d3d1'],
    { heading: SERIF, body: SERIF },
    { style: 'list', header: 'static', product_card: 'classic' },
  ),
  minimal: look(
    ['#000000', '#404040', '#737373', '#ffffff', '#0a0a0a', '#e5e5e5'],
    { heading: GROTESQUE, body: GROTESQUE },
    { style: 'grid', header: 'transparent', product_card: 'minimal' },
  ),
  vibrant: look(
    ['#f59e0b', '#dc2626', '#7c3aed', '#fffbeb', '#292524', '#fde68a'],
    { heading: ROUNDED, body: SANS },
    { style: 'masonry', header: 'fixed', product_card: 'modern' },
  ),
  elegant: look(
    ['#6b7280', '#374151', '#a16207', '#fafaf9', '#1f2937', '#e7e5e4'],
    { heading: DISPLAY, body: SERIF },
    { style: 'grid', header: 'transparent', product_card: 'classic' },
  ),
  nature: look(
    ['#059669', '#3f6212', '#b45309', '#f7fdf9', '#14291f', '#d1e7d8'],
    { heading: SERIF, body: SANS },
    { style: 'grid', header: 'static', product_card: 'modern' },
  ),
};

export type PresetName = keyof typeof looks;
export const presetNames = Object.keys(looks) as PresetName[];

/** Events record a preset's values with its name, so a change here restyles no existing store. */
export const themePreset = (preset_name: PresetName): Look => ({ preset_name, ...looks[preset_name] });
