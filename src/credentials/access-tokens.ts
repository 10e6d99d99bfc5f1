import { webcrypto } from 'node:crypto';
import { errors, type JWTPayload, jwtVerify, SignJWT } from 'jose';
import type { z } from 'zod';
import { ApiError } from '../errors/api-error.js';

export const TOKEN_ISSUER = 'retrace';

export interface AccessTokens {
  /** `expiresAt` is in epoch seconds. */
  sign(claims: JWTPayload, expiresAt: number): Promise<string>;
  /** Throws 401 unless the token is ours, unexpired, and of the kind that `claims` describes. */
  verify<Claims>(token: string, claims: z.ZodType<Claims>): Promise<Claims>;
}

export const epochSeconds = (): number => Math.floor(Date.now() / 1000);

export function invalidToken(): ApiError {
  return new ApiError(401, 'INVALID_TOKEN', 'Sign in, and send the token as "Authorization: Bearer <token>".');
}

export async function createAccessTokens(secret: string): Promise<AccessTokens> {
  const algorithm = { name: 'HMAC', hash: 'SHA-256' };
  const key = await webcrypto.subtle.importKey('raw', Buffer.from(secret), algorithm, false, ['sign', 'verify']);

  async function payloadOf(token: string): Promise<JWTPayload> {
    try {
      const options = { issuer: TOKEN_ISSUER, algorithms: ['HS256'], requiredClaims: ['exp'] };
      return (await jwtVerify(token, key, options)).payload;
    } catch (error) {
      if (error instanceof errors.JWTExpired) throw new ApiError(401, 'TOKEN_EXPIRED', 'The token has expired.');
      throw invalidToken();
    }
  }

  return {
    sign: (claims, expiresAt) =>
      new SignJWT(claims)
        .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
        .setIssuer(TOKEN_ISSUER)
        .setIssuedAt()
        .setExpirationTime(expiresAt)
        .sign(key),

    async verify(token, claims) {
      const parsed = claims.safeParse(await payloadOf(token));
      if (!parsed.success) throw invalidToken();
      return parsed.data;
    },
  };
}
