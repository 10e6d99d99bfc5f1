import type { Indexes } from '../tables.js';

export const tenancyIndexes: Indexes = {
  merchants: ['(owner_user_id)'],
  memberships: ['(role_id)', '(invitation_token_hash) where invitation_token_hash is not null'],
  roles: ['(store_id)'],
  domains: ['(store_id)', '(domain) where is_verified'],
  themes: ['(store_id)'],
};
