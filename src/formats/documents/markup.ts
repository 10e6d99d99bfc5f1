const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** XML 1.0 has no way to write these, and pasted terminal output is full of them. */
const FORBIDDEN = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** A control character becomes its visible symbol (ESC is ␛), so that evidence is not silently altered. */
function standIn(character: string): string {
  const code = character.charCodeAt(0);
  return code < 0x20 ? String.fromCharCode(0x2400 + code) : '\uFFFD';
}

/** Safe as text or as a quoted attribute, in HTML and in XML. */
export function escapeMarkup(text: string): string {
  return text.replace(FORBIDDEN, standIn).replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);
}

export const WORD_TEXT = '<w:t xml:space="preserve">';

/** For the inside of a `w:t`. Word ignores line ends and tabs there, and wants an element for each. */
export function escapeWordText(text: string): string {
  return escapeMarkup(text)
    .replace(/\r\n?|\n/g, `</w:t><w:br/>${WORD_TEXT}`)
    .replaceAll('\t', `</w:t><w:tab/>${WORD_TEXT}`);
}

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function unescapeXml(xml: string): string {
  return xml.replace(/&(?:#x([\da-f]+)|#(\d+)|(\w+));/gi, (whole, hex?: string, decimal?: string, name?: string) => {
    if (name) return Object.hasOwn(NAMED, name) ? (NAMED[name] ?? whole) : whole;
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
  });
}
