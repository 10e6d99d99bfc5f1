import { createHash, createHmac, hkdfSync } from 'node:crypto';

/** Each use of the master key gets a key of its own, named by a purpose that must never change. */
export interface MasterKey {
  derive(purpose: string): Buffer;
  hmac(purpose: string, message: string): string;
}

export function createMasterKey(secret: string): MasterKey {
  const derived = new Map<string, Buffer>();

  function derive(purpose: string): Buffer {
    const key = derived.get(purpose) ?? Buffer.from(hkdfSync('sha256', secret, 'retrace', purpose, 32));
    derived.set(purpose, key);
    return key;
  }

  return {
    derive,
    hmac: (purpose, message) => createHmac('sha256', derive(purpose)).update(message).digest('base64url'),
  };
}

export function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
