import { v7 as uuid } from 'uuid';
import { type MasterKey, sha256 } from './master-key.js';

/** The worker derives the token from the event that announced it, so no event, table or job ever holds it. */
export function mailedToken(masterKey: MasterKey, eventId: string): string {
  return masterKey.hmac('mailed-token', eventId);
}

export interface MailedLink {
  /** The id that the announcing event must be given. */
  eventId: string;
  token_hash: string;
  expires_at: string;
}

export function newMailedLink(masterKey: MasterKey, lifetimeMs: number): MailedLink {
  const eventId = uuid();
  return {
    eventId,
    token_hash: sha256(mailedToken(masterKey, eventId)),
    expires_at: new Date(Date.now() + lifetimeMs).toISOString(),
  };
}
