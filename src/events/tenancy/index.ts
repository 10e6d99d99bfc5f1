import { domain } from './domain.js';
import { membership } from './membership.js';
import { merchant } from './merchant.js';
import { platform } from './platform.js';
import { role } from './role.js';
import { store } from './store.js';
import { theme } from './theme.js';

export const tenancyEntities = [platform, merchant, store, role, membership, domain, theme] as const;
