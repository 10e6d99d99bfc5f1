import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { expect } from 'vitest';

/** The mails that a server with workers has written for one recipient, oldest first. */
export async function mailsTo(server, address) {
  const folder = join(server.env.DATA_DIR, 'mail');
  const names = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith('.eml')).sort();
  const mails = await Promise.all(names.map(async (name) => simpleParser(await readFile(join(folder, name)))));
  return mails.filter((mail) => mail.to.value[0].address === address);
}

/** Waits for the recipient's `nth` mail with a link, and answers it with its `link` and `token`. */
export async function mailedLink(server, address, nth = 1) {
  const withLinks = async () => (await mailsTo(server, address)).filter((mail) => mail.text.includes('?token='));
  await expect.poll(async () => (await withLinks()).length).toBeGreaterThanOrEqual(nth);
  const mail = (await withLinks())[nth - 1];
  const link = mail.text.match(/https?:\S+\?token=\S+/)[0];
  return { ...mail, link, token: new URL(link).searchParams.get('token') };
}
