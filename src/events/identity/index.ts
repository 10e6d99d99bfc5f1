import { user } from './user.js';

export const identityEntities = [user] as const;
