import { html } from 'hono/html';

export interface Letter {
  subject: string;
  paragraphs: string[];
  action?: { label: string; url: string };
}

/** The same words as plain text and as HTML, in which every value is escaped. */
export async function renderLetter({
  subject,
  paragraphs,
  action,
}: Letter): Promise<{ subject: string; text: string; html: string }> {
  const text = [...paragraphs, ...(action ? [`${action.label}:\n${action.url}`] : [])].join('\n\n');
  const page = await html`<!doctype html>
<html lang="en"><body style="font-family: sans-serif; line-height: 1.5">
<h1 style="font-size: 20px">${subject}</h1>
${paragraphs.map((paragraph) => html`<p>${paragraph}</p>`)}
${action && html`<p><a href="${action.url}">${action.label}</a></p>`}
</body></html>`;
  return { subject, text, html: page.toString() };
}
