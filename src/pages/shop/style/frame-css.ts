/** Type, the header and the footer. */
export const frameCss = `
*, *::before, *::after { box-sizing: border-box }
body {
  --radius: 14px; --control-radius: 10px; --line: 1px solid var(--color-border);
  margin: 0; min-height: 100vh; display: flex; flex-direction: column; overflow-wrap: anywhere;
  background: var(--color-background); color: var(--shop-text); font: 1rem/1.55 var(--font-body);
}
body.cards-classic { --radius: 4px; --control-radius: 3px }
body.cards-minimal { --radius: 0; --control-radius: 0 }
h1, h2, h3, p, ul, ol, dl, dd, fieldset { margin: 0; padding: 0 }
h1, h2, h3, .brand { font-family: var(--font-heading); font-weight: 700; line-height: 1.2; letter-spacing: -.01em }
h1 { font-size: clamp(1.6rem, 4vw, 2.2rem) }
h2 { font-size: 1.2rem }
ul, ol { list-style: none }
address { font-style: normal }
a { color: var(--shop-link); text-underline-offset: .2em }
img { display: block; max-width: 100% }
:focus-visible { outline: 2px solid var(--shop-link); outline-offset: 2px }
.icon { width: 1.25rem; height: 1.25rem; flex: none; fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linecap: round; stroke-linejoin: round }
.muted { color: var(--shop-muted) }
.small { font-size: .875rem }
.price { font-weight: 700; font-variant-numeric: tabular-nums; white-space: nowrap }
.unseen, .skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap }
.skip:focus { position: fixed; z-index: 9; top: .5rem; left: .5rem; padding: .5rem 1rem; background: var(--shop-surface) }
.wrap { width: min(100% - 2rem, 72rem); margin-inline: auto }
.stack, .form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; align-content: start }
.stack.loose { gap: 1.5rem }
.stack.tight { gap: .35rem }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: .5rem 1rem }
.row.apart { justify-content: space-between }
main { flex: 1; padding-block: clamp(1.25rem, 4vw, 2.5rem) 4rem }

.site-header { background: var(--shop-surface); border-top: 4px solid var(--shop-button); border-bottom: var(--line) }
.header-transparent .site-header { background: none; border: 0 }
.site-header .wrap { display: grid; grid-template-columns: minmax(0, 1fr) auto; align-items: center; gap: .6rem 1rem; padding-block: .8rem }
.brand { display: flex; align-items: center; gap: .65rem; justify-self: start; font-size: 1.25rem; color: inherit; text-decoration: none }
.brand-name { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden }
.brand-mark { display: grid; place-items: center; flex: none; width: 2.25rem; height: 2.25rem; border-radius: var(--control-radius); background: var(--shop-button); color: var(--shop-on-button) }
.logo { height: 2.25rem; max-width: min(10rem, 28vw); object-fit: contain }
.logo.by-day { display: var(--logo-display) }
.logo.by-night { display: var(--logo-dark-display) }
.logo.plated { padding: .2rem; border-radius: var(--control-radius); background: #fff }
.site-nav { display: flex; gap: .15rem }
.site-nav a { display: flex; align-items: center; gap: .45rem; min-height: 2.75rem; padding: 0 .7rem; border-radius: var(--control-radius); color: inherit; font-weight: 600; text-decoration: none; white-space: nowrap }
.site-nav a:hover { background: var(--shop-wash) }
.cart-count { min-width: 1.35rem; padding: 0 .35rem; border-radius: 1rem; background: var(--shop-badge); color: var(--shop-on-badge); font-size: .8rem; line-height: 1.35rem; text-align: center }
.search { position: relative; grid-column: 1 / -1; grid-row: 2 }
.search input { padding-right: 3rem }
.search button { position: absolute; inset: 0 0 0 auto; display: grid; place-items: center; width: 2.75rem; border: 0; background: none; color: var(--shop-muted); cursor: pointer }
@media (max-width: 47.99rem) {
  .site-nav .label { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
}
@media (min-width: 48rem) {
  .site-header .wrap { grid-template-columns: minmax(0, 1fr) minmax(12rem, 22rem) auto; padding-block: 1rem }
  .search { grid-column: 2; grid-row: 1 }
}
.header-fixed .site-header { position: sticky; top: 0; z-index: 5 }
html:has(.header-fixed) { scroll-padding-top: 8rem }

.site-footer { padding-block: 2rem; border-top: var(--line); background: var(--shop-surface); font-size: .925rem }
.site-footer strong { font-family: var(--font-heading); font-size: 1.05rem }
.site-footer a { color: var(--shop-muted); text-decoration: none }
.site-footer a:hover { text-decoration: underline }
.social a { display: block; padding: .25rem .8rem; border: var(--line); border-radius: var(--control-radius); text-transform: capitalize }
`;
