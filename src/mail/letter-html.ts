import { html } from 'hono/html';
import type { Letter, Link } from './letter.js';

type Html = ReturnType<typeof html>;

const HOUSE = { name: 'Retrace', primary: '#4f46e5', background: '#ffffff', text: '#1f2937' };

/** Escaping does not make a value safe inside CSS, so only a hex colour gets there. */
function hexColor(color: string | undefined, fallback: string): string {
  if (!color || !/^#([\da-f]{3}){1,2}$/i.test(color)) return fallback;
  return color.length === 4 ? color.replace(/\w/g, '$&$&') : color;
}

/** Black or white, whichever reads better on `background`. */
function inkOn(background: string): string {
  const linear = (offset: number): number => (Number.parseInt(background.slice(offset, offset + 2), 16) / 255) ** 2.2;
  return 0.2126 * linear(1) + 0.7152 * linear(3) + 0.0722 * linear(5) > 0.18 ? '#000000' : '#ffffff';
}

const withLineBreaks = (text: string): Html[] =>
  text.split(/\r\n?|\n/).map((line, index) => (index === 0 ? html`${line}` : html`<br>${line}`));

function table(rows: [string, string][]): Html {
  const cell = 'padding:8px 0;border-bottom:1px solid #d1d5db;vertical-align:top';
  return html`<table style="width:100%;border-collapse:collapse;margin:16px 0">
${rows.map(([label, value]) => html`<tr><td style="${cell}">${label}</td><td style="${cell};text-align:right">${value}</td></tr>`)}
</table>`;
}

function button({ label, url }: Link, color: string): Html {
  const style = `display:inline-block;padding:12px 20px;border-radius:6px;font-weight:600;text-decoration:none;background:${color};color:${inkOn(color)}`;
  return html`<p style="margin:24px 0 12px"><a href="${url}" style="${style}">${label}</a></p>
<p style="font-size:12px;word-break:break-all">${url}</p>`;
}

/** Styles are inline, since mail programs drop style sheets. */
export async function letterHtml(letter: Letter): Promise<string> {
  const { language, brand, subject, paragraphs, rows = [], action, notes = [], footerLink } = letter;
  const primary = hexColor(brand?.colors?.primary, HOUSE.primary);
  const background = hexColor(brand?.colors?.background, HOUSE.background);
  const text = hexColor(brand?.colors?.text, inkOn(background) === '#000000' ? HOUSE.text : '#ffffff');
  const page = await html`<!doctype html>
<html lang="${language}">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${subject}</title></head>
<body style="margin:0;padding:24px 12px;background:#f3f4f6;font:16px/1.5 system-ui,Arial,sans-serif">
<div style="max-width:560px;margin:0 auto;border-radius:8px;overflow:hidden;overflow-wrap:break-word;background:${background};color:${text}">
<div style="padding:16px 28px;font-size:18px;font-weight:600;background:${primary};color:${inkOn(primary)}">${brand?.name ?? HOUSE.name}</div>
<div style="padding:12px 28px 20px">
<h1 style="font-size:22px;line-height:1.3">${subject}</h1>
${paragraphs.map((paragraph) => html`<p>${withLineBreaks(paragraph)}</p>`)}
${rows.length > 0 && table(rows)}
${action && button(action, primary)}
${notes.map((note) => html`<p style="font-size:14px">${note}</p>`)}
${footerLink && html`<p style="font-size:14px"><a href="${footerLink.url}" style="color:inherit">${footerLink.label}</a></p>`}
</div>
</div>
</body>
</html>`;
  return page.toString();
}
