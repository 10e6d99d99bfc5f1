import { z } from 'zod';
import { signedInView } from '../../commands/identity/issue-tokens.js';
import { finishMfaSetup, passMfa, startMfaSetup } from '../../commands/identity/mfa.js';
import { type Route, route } from '../route.js';
import { anyUserBeforeMfa } from './guards.js';

export const code = z.strictObject({ otp: z.string().max(64).meta({ example: '123456' }) });

const mfaRoute = { method: 'post', guard: anyUserBeforeMfa, rateLimited: true } as const;

export const mfaRoutes: Route[] = [
  route({
    ...mfaRoute,
    path: '/auth/mfa/setup',
    operation: 'startMfaSetup',
    summary: 'Get a new seed for an authenticator app',
    response: z.object({ provisioning_uri: z.string() }),
    handle: ({ ctx, caller }) => startMfaSetup(ctx, caller.claims),
  }),
  route({
    ...mfaRoute,
    path: '/auth/mfa/setup/validate',
    operation: 'finishMfaSetup',
    summary: 'Turn MFA on with a code of the new seed',
    body: code,
    response: signedInView.extend({ recovery_codes: z.array(z.string()).describe('Shown only this once') }),
    handle: ({ ctx, caller, body }) => finishMfaSetup(ctx, caller.claims, body.otp),
  }),
  route({
    ...mfaRoute,
    path: '/auth/mfa',
    operation: 'passMfa',
    summary: 'Finish a sign-in with a code or a recovery code',
    body: code,
    response: signedInView,
    handle: ({ ctx, caller, body }) => passMfa(ctx, caller.claims, body.otp),
  }),
];
