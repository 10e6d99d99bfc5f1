import type { Handler } from '../handler.js';
import { invitationMail } from './invitation-mail.js';

export const tenancyHandlers: Handler[] = [invitationMail];
