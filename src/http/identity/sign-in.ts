import { z } from 'zod';
import { forgotPassword, resetPassword } from '../../commands/identity/password-reset.js';
import { signedInView } from '../../commands/identity/session.js';
import { signIn, signInAsAdmin, signInToStore, signOut } from '../../commands/identity/sign-in.js';
import * as input from '../../text/inputs.js';
import { anyone } from '../guard.js';
import { messageView, type Route, route } from '../route.js';
import { anyUser } from './guards.js';

const credentials = z.strictObject({
  email_or_username: input.name.meta({ example: 'admin' }),
  password: input.password,
});

const passwordGrant = z.strictObject({
  username: input.name,
  password: input.password,
  grant_type: z.enum(['password', '']).optional(),
  scope: z.string().optional(),
  client_id: z.string().optional(),
  client_secret: z.string().optional(),
});

const signInRoute = { method: 'post', guard: anyone, rateLimited: true, response: signedInView } as const;

export const signInRoutes: Route[] = [
  route({
    ...signInRoute,
    path: '/auth/token',
    operation: 'signIn',
    summary: 'Sign in with an OAuth2 form',
    accepts: 'form',
    body: passwordGrant,
    errors: [401, 403],
    handle: ({ ctx, body }) => signIn(ctx, { email_or_username: body.username, password: body.password }),
  }),
  route({
    ...signInRoute,
    path: '/admin/auth/login',
    operation: 'signInAsAdmin',
    summary: 'Sign in as an admin or auditor',
    body: credentials,
    errors: [401, 403],
    handle: ({ ctx, body }) => signInAsAdmin(ctx, body),
  }),
  route({
    ...signInRoute,
    path: '/store/auth/login',
    operation: 'signInToStore',
    summary: 'Sign in to a store',
    body: credentials.extend({ store_code: input.name.optional() }),
    errors: [401, 403],
    handle: ({ ctx, body }) => signInToStore(ctx, body),
  }),
  route({
    method: 'post',
    path: '/auth/logout',
    operation: 'signOut',
    summary: 'End every session of the caller',
    guard: anyUser,
    response: messageView,
    async handle({ ctx, caller }) {
      await signOut(ctx, caller.id);
      return { message: 'You are signed out everywhere.' };
    },
  }),
  route({
    method: 'post',
    path: '/auth/forgot-password',
    operation: 'forgotPassword',
    summary: 'Ask for a password reset link',
    guard: anyone,
    rateLimited: true,
    body: z.strictObject({ email: input.email }),
    response: messageView,
    async handle({ ctx, body }) {
      await forgotPassword(ctx, body.email);
      return { message: 'If an account has this address, a link is on its way.' };
    },
  }),
  route({
    method: 'post',
    path: '/auth/reset-password',
    operation: 'resetPassword',
    summary: 'Choose a password with a mailed token',
    guard: anyone,
    rateLimited: true,
    body: z.strictObject({ reset_token: input.token, new_password: input.password }),
    response: messageView,
    async handle({ ctx, body }) {
      await resetPassword(ctx, body.reset_token, body.new_password);
      return { message: 'Your password is set. Sign in with it.' };
    },
  }),
];
