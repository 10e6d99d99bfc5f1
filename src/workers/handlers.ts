import type { Handler } from './handler.js';
import { passwordResetMail } from './identity/password-reset-mail.js';

export const handlers: Handler[] = [passwordResetMail];
