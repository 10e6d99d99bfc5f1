import type { Handler } from '../handler.js';
import { passwordResetMail } from './password-reset-mail.js';

export const identityHandlers: Handler[] = [passwordResetMail];
