import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createTransport } from 'nodemailer';
import type { Settings } from '../settings/settings.js';

export interface Mail {
  /** The delivery's id. It makes the `Message-ID`, so a mail that is sent again is recognisably the same. */
  id: string;
  to: string;
  subject: string;
  text: string;
  html: string;
  headers?: Record<string, string>;
}

export type SendMail = (mail: Mail) => Promise<void>;

const TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 10_000, socketTimeout: 30_000 };

export function createMailer({ SMTP_URL, MAIL_FROM, PUBLIC_URL, DATA_DIR }: Settings): SendMail {
  const message = ({ id, to, ...content }: Mail): object => ({
    ...content,
    from: MAIL_FROM,
    to: { name: '', address: to },
    messageId: `<${id}@${new URL(PUBLIC_URL).hostname}>`,
  });

  if (SMTP_URL) {
    const smtp = createTransport({ url: SMTP_URL, ...TIMEOUTS });
    return async (mail) => {
      await smtp.sendMail(message(mail));
    };
  }

  const composer = createTransport({ streamTransport: true, buffer: true, newline: 'windows' });
  const folder = join(DATA_DIR, 'mail');
  return async (mail) => {
    const composed = await composer.sendMail(message(mail));
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const partial = join(folder, `.${mail.id}`);
    await writeFile(partial, composed.message, { mode: 0o600 });
    await rename(partial, join(folder, `${mail.id}.eml`));
  };
}
