import { mailedToken } from '../../credentials/mailed-token.js';
import { sha256 } from '../../credentials/master-key.js';
import { user } from '../../events/identity/user.js';
import { renderLetter } from '../../mail/letter.js';
import type { Handler } from '../handler.js';

export const passwordResetMail: Handler = {
  name: 'user-password-reset',
  queue: 'mail',
  on: ['UserPasswordResetRequested'],

  async run({ ctx, event, deliveryId, sendMail }) {
    const token = mailedToken(ctx.masterKey, event.id);
    const recipient = await ctx.rows.findLive(user, event.entity.id);
    const stillWorks =
      recipient?.reset_token_hash === sha256(token) && Date.parse(recipient.reset_expires_at ?? '') > Date.now();
    if (!stillWorks || !recipient.email) return 'skipped';

    const letter = await renderLetter({
      subject: recipient.password_hash ? 'Reset your password' : 'Choose your password',
      paragraphs: ['This link works once. If you did not expect it, you can ignore this mail.'],
      action: { label: 'Choose a password', url: `${ctx.settings.PUBLIC_URL}/reset-password?token=${token}` },
    });
    await sendMail({ id: deliveryId, to: recipient.email, ...letter });
    return 'sent';
  },
};
