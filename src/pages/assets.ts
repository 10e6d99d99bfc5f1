import { createHash } from 'node:crypto';

export interface Asset {
  /** Holds a digest of the content, so that browsers may keep it for ever. */
  url: string;
  type: string;
  content: string;
}

const TYPES = { css: 'text/css', js: 'text/javascript', svg: 'image/svg+xml' };

/** A file that lives in a module, so that nothing needs building or copying. List it in its area's `assets`. */
export function asset(name: string, extension: keyof typeof TYPES, ...parts: string[]): Asset {
  const content = parts.join('\n');
  const digest = createHash('sha256').update(content).digest('hex').slice(0, 12);
  return { url: `/assets/${name}.${digest}.${extension}`, type: `${TYPES[extension]}; charset=utf-8`, content };
}
