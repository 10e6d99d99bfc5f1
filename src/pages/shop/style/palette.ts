// A store picks six colours for one background. These functions derive the rest, so that any choice can be read.
import type { Look } from '../../../events/tenancy/look.js';

type Colors = Look['colors'];

const BLACK = '#000000';
const WHITE = '#ffffff';
const NIGHT = '#111215';

/** WCAG 2 asks this of text, and 3 of a control's outline. */
const TEXT_CONTRAST = 4.5;
const OUTLINE_CONTRAST = 3;

function channels(hex: string): number[] {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  return [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
}

function mix(from: string, to: string, share: number): string {
  const target = channels(to);
  const mixed = channels(from).map((value, index) => Math.round(value + ((target[index] ?? 0) - value) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

function luminance(hex: string): number {
  const [red = 0, green = 0, blue = 0] = channels(hex)
    .map((value) => value / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(one: string, other: string): number {
  const [a, b] = [luminance(one), luminance(other)];
  return (Math.max(a, b) + 0.05) / (Math.min(a, b) + 0.05);
}

/** One of black and white reaches 4.5 on every colour. */
const inkOn = (ground: string): string => (contrast(WHITE, ground) > contrast(BLACK, ground) ? WHITE : BLACK);

export const isDark = (ground: string): boolean => inkOn(ground) === WHITE;

/** Moves `color` towards `ink` no further than it takes to stand out from all of `grounds`. */
function standingOut(color: string, grounds: string[], ink: string, wanted = TEXT_CONTRAST): string {
  for (let step = 0; step < 50; step++) {
    const candidate = mix(color, ink, step / 50);
    if (grounds.every((ground) => contrast(candidate, ground) >= wanted)) return candidate;
  }
  return ink;
}

/** A colour that nearly carries white text is darkened a little, which looks better than black text on it. */
function filled(color: string): [fill: string, label: string] {
  return contrast(WHITE, color) >= 3.5 ? [standingOut(color, [WHITE], BLACK), WHITE] : [color, BLACK];
}

/** The theme's colours at night. A theme that is dark already stays as it is. */
export function darkened(colors: Colors): Colors {
  if (isDark(colors.background)) return colors;
  const background = mix(NIGHT, colors.primary, 0.05);
  return { ...colors, background, text: mix('#ececef', colors.primary, 0.04), border: mix(background, WHITE, 0.15) };
}

export function paletteOf({ primary, secondary, accent, background, text }: Colors) {
  const ink = inkOn(background);
  const tinted = (color: string, share: number): string => {
    const ground = mix(background, color, share);
    return contrast(ink, ground) >= TEXT_CONTRAST ? ground : background;
  };
  const surface = tinted(WHITE, ink === WHITE ? 0.05 : 0.7);
  const wash = tinted(primary, ink === WHITE ? 0.16 : 0.08);
  const grounds = [background, surface, wash];
  const readable = (color: string, wanted?: number): string => standingOut(color, grounds, ink, wanted);

  // A black button would vanish on a dark page, and a white one on a light page.
  const [button, onButton] = filled(contrast(primary, background) < 1.5 ? mix(primary, ink, 0.85) : primary);
  const [badge, onBadge] = filled(accent);
  return {
    surface,
    wash,
    text: readable(text, 7),
    muted: readable(mix(text, background, 0.35)),
    link: readable(primary, ink === WHITE ? 6 : TEXT_CONTRAST),
    secondary: readable(secondary),
    good: readable(ink === WHITE ? '#4ade80' : '#15803d'),
    bad: readable(ink === WHITE ? '#f87171' : '#b91c1c'),
    outline: readable(mix(text, background, 0.6), OUTLINE_CONTRAST),
    button,
    'on-button': onButton,
    badge,
    'on-badge': onBadge,
  };
}
