export const base = `
:root {
  color-scheme: light dark;
  --font: -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Noto Sans", "Liberation Sans", system-ui, sans-serif;
  --font-heading: var(--font);
  --font-mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace;
  --radius: 10px;
  --radius-small: 7px;
  --page: #f6f7f8; --surface: #fff; --sunken: #eff1f3;
  --text: #1a2027; --muted: #59636e;
  --line: #e0e4e8; --line-strong: #8a949e;
  --accent: #0f6b66; --on-accent: #fff; --accent-soft: #e2f1ef; --link: var(--accent);
  --good: #17663a; --good-soft: #e3f4e9;
  --warn: #7d5200; --warn-soft: #fcf1d6;
  --bad: #b02a26; --bad-soft: #fdebea; --on-bad: #fff;
  --info: #1f559c; --info-soft: #e7f0fc;
  --shadow: 0 1px 2px rgb(20 30 40 / 5%);
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #101417; --surface: #181d22; --sunken: #222930;
    --text: #e7ebee; --muted: #9da8b3;
    --line: #2b333b; --line-strong: #66727e;
    --accent: #5cc8be; --on-accent: #06211f; --accent-soft: #15322f;
    --good: #7bd69c; --good-soft: #152e20;
    --warn: #ecc267; --warn-soft: #332911;
    --bad: #ff9891; --bad-soft: #3a1c1b; --on-bad: #2b0806;
    --info: #92bdf7; --info-soft: #17283f;
    --shadow: none;
  }
}

*, ::before, ::after { box-sizing: border-box; }
html { -webkit-text-size-adjust: 100%; }
body { margin: 0; background: var(--page); color: var(--text); font: 0.9375rem/1.5 var(--font); overflow-wrap: break-word; }
h1, h2, h3, p, ul, ol, dl, dd, figure, pre { margin: 0; }
h1, h2, h3 { font-family: var(--font-heading); font-weight: 650; line-height: 1.25; overflow-wrap: anywhere; }
h1 { font-size: 1.625rem; letter-spacing: -0.015em; }
h2 { font-size: 1.125rem; }
h3 { font-size: 1rem; }
strong { font-weight: 600; }
ul, ol { padding-left: 1.25rem; }
a { color: var(--link); text-underline-offset: 0.15em; }
img, svg { max-width: 100%; }
code, pre, .mono { font-family: var(--font-mono); font-size: 0.875em; }
code { overflow-wrap: anywhere; }
pre { padding: 0.75rem 1rem; border-radius: var(--radius-small); background: var(--sunken); white-space: pre-wrap; overflow-wrap: anywhere; }
time { white-space: nowrap; }
summary { cursor: pointer; }
progress { width: 100%; accent-color: var(--accent); }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
[hidden] { display: none !important; }

.muted { color: var(--muted); font-weight: 400; }
.hint { display: block; color: var(--muted); font-size: 0.8125rem; font-weight: 400; }
.centered { text-align: center; }
.unseen, .skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
.skip:focus { position: absolute; z-index: 10; margin: 0.5rem; padding: 0.5rem 1rem; background: var(--surface); }
.stack, .solo { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1rem; align-content: start; }
.solo { max-width: 28rem; margin: 0 auto; padding: clamp(2rem, 12vh, 7rem) 1rem 3rem; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 20rem), 1fr)); gap: 1rem; align-items: start; }
.actions { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; }
.heading { display: flex; flex-wrap: wrap; gap: 0.75rem 1.5rem; align-items: center; justify-content: space-between; }
.heading > :first-child { flex: 1 1 14rem; min-width: 0; }
.heading p { margin-top: 0.25rem; max-width: 46rem; }
`;
