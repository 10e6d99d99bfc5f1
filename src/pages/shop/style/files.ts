import { html } from 'hono/html';
import type { Theme } from '../../../events/tenancy/theme.js';
import { getTheme } from '../../../queries/tenancy/themes.js';
import { VERSION } from '../../../settings/version.js';
import { asset } from '../../assets.js';
import { type Page, page } from '../../page.js';
import { initialsOf } from '../naming.js';
import { type Shop, visitor } from '../shop.js';
import { accountCss } from './account-css.js';
import { catalogCss } from './catalog-css.js';
import { controlsCss } from './controls-css.js';
import { frameCss } from './frame-css.js';
import { paletteOf } from './palette.js';
import { themeCss } from './theme-css.js';

export const shopStyles = asset('shop', 'css', frameCss, controlsCss, catalogCss, accountCss);

/** In the address of each of a store's own files, so that browsers may keep them and still see a change at once. */
export const editionOf = ({ store }: Shop, theme: Theme): string =>
  [VERSION, theme.id, theme.version, store.version].join('-');

function themeFile(name: string, type: string, content: (theme: Theme, shop: Shop) => string): Page {
  return page({
    path: `/shop/${name}`,
    guard: visitor,
    async render({ ctx, caller, http }) {
      const theme = await getTheme(ctx, caller.store_id);
      const isCurrent = http.req.query('v') === editionOf(caller, theme);
      return http.body(content(theme, caller), 200, {
        'Content-Type': `${type}; charset=utf-8`,
        'Cache-Control': isCurrent ? 'public, max-age=86400' : 'no-cache',
      });
    },
  });
}

function monogram({ colors }: Theme, { store }: Shop): string {
  const palette = paletteOf(colors);
  return String(html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<rect width="32" height="32" rx="7" fill="${palette.button}"/>
<text x="16" y="23" text-anchor="middle" font-family="sans-serif" font-size="20" font-weight="700"
fill="${palette['on-button']}">${initialsOf(store.name, 1)}</text></svg>`);
}

export const themeFiles: Page[] = [
  themeFile('theme.css', 'text/css', themeCss),
  themeFile('custom.css', 'text/css', (theme) => theme.custom_css ?? ''),
  themeFile('icon.svg', 'image/svg+xml', monogram),
];
