import type { SelectorDefinition } from 'html-to-text';

const TAGS =
  'a|article|b|blockquote|br|center|div|em|figure|font|h[1-6]|hr|i|iframe|img|li|meta|ol|p|script|section|small|span|strong|style|sub|sup|table|td|tr|u|ul';
/** Known tags and any closing tag only, so that `size <M>` and `a < b` stay as they are. */
const MARKUP = new RegExp(`<(?:${TAGS})(?:\\s[^<>]*)?/?>|</[a-z][a-z0-9]*>|<!--`, 'i');
const ENTITY = /&(?:[a-z]{2,8}|#\d{1,7}|#x[\da-f]{1,6});/i;

const selectors: SelectorDefinition[] = [
  { selector: 'a', options: { ignoreHref: true } },
  { selector: 'ul', options: { itemPrefix: '• ' } },
  { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
  ...['td', 'th'].map((selector) => ({ selector, format: 'inlineSurround', options: { suffix: ' ' } })),
  ...['img', 'script', 'style', 'iframe', 'hr'].map((selector) => ({ selector, format: 'skip' })),
  ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, options: { uppercase: false } })),
];

/** The result turns HTML into plain text, and leaves plain text alone. */
export async function loadHtmlToText(): Promise<(text: string) => string> {
  const { compile } = await import('html-to-text');
  const convert = compile({ wordwrap: false, selectors, limits: { maxDepth: 100 } });
  return (text) => {
    const isMarkup = MARKUP.test(text);
    if (!isMarkup && !ENTITY.test(text)) return text;
    const lines = convert(isMarkup ? text : text.replaceAll('<', '&lt;').replaceAll('\n', '<br>')).split('\n');
    return lines
      .map((line) => line.trim())
      .join('\n')
      .replace(/\n{3,}/g, '\n\n')
      .trim();
  };
}
