import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto';
import { CompactSign, calculateJwkThumbprint, compactVerify, decodeProtectedHeader, importJWK } from 'jose';
import { z } from 'zod';
import type { MasterKey } from '../credentials/master-key.js';
import { OperatorError } from '../errors/operator-error.js';
import type { ChainHead } from './chain.js';

/** What comes before the 32-byte seed in the PKCS #8 form of an Ed25519 key (RFC 8410). */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

const head = z.object({ position: z.int().min(1), hash: z.string().regex(/^[0-9a-f]{64}$/) });
const publicKey = z.object({ kty: z.literal('OKP'), crv: z.literal('Ed25519'), x: z.string() });

export const signedCheckpoint = head
  .extend({ signature: z.string().describe('A compact EdDSA JWS over `position` and `hash`') })
  .meta({ id: 'Checkpoint' });

export const keySet = z
  .object({ keys: z.array(publicKey.extend({ kid: z.string(), alg: z.string(), use: z.string() })) })
  .meta({ id: 'KeySet' });

export type SignedCheckpoint = z.infer<typeof signedCheckpoint>;
export type KeySet = z.infer<typeof keySet>;

function signingKey(masterKey: MasterKey): KeyObject {
  const key = Buffer.concat([PKCS8_PREFIX, masterKey.derive('checkpoint-signing')]);
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
}

const publicHalf = (key: KeyObject): z.infer<typeof publicKey> =>
  publicKey.parse(createPublicKey(key).export({ format: 'jwk' }));

export async function checkpointKeys(masterKey: MasterKey): Promise<KeySet> {
  const jwk = publicHalf(signingKey(masterKey));
  return { keys: [{ ...jwk, kid: await calculateJwkThumbprint(jwk), alg: 'EdDSA', use: 'sig' }] };
}

/** Holds no time and no random part: the same head under the same master key gives the same bytes anywhere. */
export async function signCheckpoint(masterKey: MasterKey, { position, hash }: ChainHead): Promise<SignedCheckpoint> {
  const key = signingKey(masterKey);
  const jwk = publicHalf(key);
  const signature = await new CompactSign(Buffer.from(JSON.stringify({ position, hash })))
    .setProtectedHeader({ alg: 'EdDSA', kid: await calculateJwkThumbprint(jwk), jwk })
    .sign(key);
  return { position, hash, signature };
}

async function openSignature(signature: string): Promise<ChainHead & { kid: string }> {
  const jwk = publicKey.parse(decodeProtectedHeader(signature).jwk);
  const { payload } = await compactVerify(signature, await importJWK(jwk, 'EdDSA'), { algorithms: ['EdDSA'] });
  return { ...head.parse(JSON.parse(Buffer.from(payload).toString())), kid: await calculateJwkThumbprint(jwk) };
}

/**
 * Checks the signature with the key that it carries, and answers that key's thumbprint. That alone shows only that
 * the checkpoint is whole, since anyone can sign with a key of their own. `trusted` says whose key it must be.
 */
export async function openCheckpoint(
  claimed: SignedCheckpoint,
  trusted?: KeySet,
): Promise<ChainHead & { kid: string }> {
  const signed = await openSignature(claimed.signature).catch(() => null);
  if (signed?.position !== claimed.position || signed.hash !== claimed.hash) {
    throw new OperatorError("The checkpoint's signature does not match its position and hash.");
  }
  const trustedIds = trusted && (await Promise.all(trusted.keys.map((key) => calculateJwkThumbprint(key))));
  if (trustedIds && !trustedIds.includes(signed.kid)) {
    throw new OperatorError(`The checkpoint was signed by another key (${signed.kid}).`);
  }
  return signed;
}
