import { randomBytes } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';

/** RFC 6238's defaults, which are all that some authenticator apps understand: SHA-1, 6 digits, 30 seconds. */
const PERIOD_MS = 30_000;
const SEED_BYTES = 20;
const RECOVERY_CODES = 10;

const secretOf = (seed: Buffer): Secret => Secret.fromHex(seed.toString('hex'));

export const newSeed = (): Buffer => randomBytes(SEED_BYTES);

export function provisioningUri(seed: Buffer, accountName: string): string {
  return new TOTP({ issuer: 'Retrace', label: accountName, secret: secretOf(seed) }).toString();
}

/** People copy codes as they are shown, in groups. */
export const bareCode = (typed: string): string => typed.replace(/[\s-]/g, '').toLowerCase();

/** The time step that a code belongs to, if that is the current one or one beside it. */
export function stepOf(seed: Buffer, code: string, nowMs: number): number | null {
  if (!/^\d{6}$/.test(code)) return null;
  const drift = TOTP.validate({ token: code, secret: secretOf(seed), timestamp: nowMs, window: 1 });
  return drift === null ? null : Math.floor(nowMs / PERIOD_MS) + drift;
}

/** Each holds 80 random bits, as four groups of four base-32 characters. */
export function newRecoveryCodes(): string[] {
  return Array.from({ length: RECOVERY_CODES }, () =>
    new Secret({ size: 10 }).base32.toLowerCase().replace(/(.{4})(?=.)/g, '$1-'),
  );
}
