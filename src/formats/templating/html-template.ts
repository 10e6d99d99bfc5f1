import { POLICY_TAG } from '../documents/html.js';
import { escapeMarkup } from '../documents/markup.js';
import { decodeText } from '../text.js';
import { createRenderer } from './liquid.js';

const DOCTYPE = /^\s*<!doctype[^>]*>/i;

/** The policy comes before anything of the template's, so that it also holds for a saved copy. */
export async function fillHtml(template: Buffer, data: object, field: string): Promise<Buffer> {
  const render = await createRenderer(field, escapeMarkup);
  const page = await render(decodeText(template), data);
  return Buffer.from(`<!doctype html><meta charset="utf-8">${POLICY_TAG}${page.replace(DOCTYPE, '')}`);
}
