export interface XmlToken {
  source: string;
  kind: 'open' | 'close' | 'empty' | 'text';
  /** With its prefix. Empty for text, comments and declarations. */
  name: string;
}

function tokenOf(source: string): XmlToken {
  const name = source.match(/^<\/?([A-Za-z_][^\s/>]*)/)?.[1];
  if (!name) return { source, kind: 'text', name: '' };
  if (source[1] === '/') return { source, kind: 'close', name };
  return { source, kind: source.endsWith('/>') ? 'empty' : 'open', name };
}

/** Enough of XML for Word's parts, in one pass. It expands no entity. The sources join up to the input. */
export function* xmlTokens(xml: string): Generator<XmlToken> {
  for (const [source] of xml.matchAll(/<[^<]*>|[^<]+|</g)) {
    // A `>` may stand in text and in an attribute, so only the quotes tell where a tag ends.
    const end = source[0] === '<' ? endOfTag(source) : 0;
    if (end > 0) yield tokenOf(source.slice(0, end));
    if (end < source.length) yield { source: source.slice(end), kind: 'text', name: '' };
  }
}

function endOfTag(source: string): number {
  let quote = '';
  for (let at = 0; at < source.length; at++) {
    const character = source.charAt(at);
    if (quote) quote = character === quote ? '' : quote;
    else if (character === '"' || character === "'") quote = character;
    else if (character === '>') return at + 1;
  }
  return 0;
}
