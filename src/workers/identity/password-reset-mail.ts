import { mailedToken } from '../../credentials/mailed-token.js';
import { sha256 } from '../../credentials/master-key.js';
import { user } from '../../events/identity/user.js';
import { accountLetter } from '../../mail/account-letters.js';
import type { Handler } from '../handler.js';

export const passwordResetMail: Handler = {
  name: 'user-password-reset',
  queue: 'mail',
  on: ['UserPasswordResetRequested'],

  async run({ ctx, event, sendLetter }) {
    const token = mailedToken(ctx.masterKey, event.id);
    const recipient = await ctx.rows.findLive(user, event.entity.id);
    const expiresAt = recipient?.reset_expires_at ?? '';
    const stillWorks = recipient?.reset_token_hash === sha256(token) && Date.parse(expiresAt) > Date.now();
    if (!stillWorks || !recipient.email) return 'skipped';

    const link = { url: `${ctx.settings.PUBLIC_URL}/reset-password?token=${token}`, expiresAt };
    const kind = recipient.password_hash ? 'password-reset' : 'first-password';
    await sendLetter(recipient.email, accountLetter(kind, { language: recipient.preferred_language, link }));
    return 'sent';
  },
};
