import { webhook } from './webhook.js';

export const auditEntities = [webhook] as const;
