import { z } from 'zod';
import { confirmEmail, requestEmailChange } from '../../commands/identity/email-change.js';
import { ownAccount, ownAccountView } from '../../commands/identity/own-account.js';
import { changeOwnPassword } from '../../commands/identity/passwords.js';
import { profileChanges, updateUser } from '../../commands/identity/users.js';
import { user } from '../../events/identity/user.js';
import * as input from '../../text/inputs.js';
import { anyone } from '../guard.js';
import { messageView, type Route, route } from '../route.js';
import { anyUser } from './guards.js';

export const accountRoutes: Route[] = [
  route({
    method: 'get',
    path: '/auth/me',
    operation: 'getMe',
    summary: 'Read your own account, and what your token lets you do',
    guard: anyUser,
    response: ownAccountView,
    handle: async ({ ctx, caller }) => ownAccount(ctx, await ctx.rows.get(user, caller.id), caller.claims),
  }),
  route({
    method: 'put',
    path: '/auth/me',
    operation: 'updateMe',
    summary: 'Change your own names and language',
    guard: anyUser,
    body: profileChanges,
    response: ownAccountView,
    handle: async ({ ctx, caller, body }) => ownAccount(ctx, await updateUser(ctx, caller.id, body), caller.claims),
  }),
  route({
    method: 'put',
    path: '/auth/me/password',
    operation: 'changeMyPassword',
    summary: 'Change your own password, which ends every session',
    guard: anyUser,
    rateLimited: true,
    body: z.strictObject({ current_password: input.password, new_password: input.password }),
    response: messageView,
    async handle({ ctx, caller, body }) {
      await changeOwnPassword(ctx, caller.id, body);
      return { message: 'Your password is changed. Sign in with it.' };
    },
  }),
  route({
    method: 'put',
    path: '/auth/me/email',
    operation: 'changeMyEmail',
    summary: 'Mail a link to a new address, which becomes yours once the link is used',
    guard: anyUser,
    rateLimited: true,
    body: z.strictObject({ email: input.email, password: input.password }),
    response: messageView,
    async handle({ ctx, caller, body }) {
      await requestEmailChange(ctx, caller.id, body);
      return { message: 'A link is on its way to that address.' };
    },
  }),
  route({
    method: 'post',
    path: '/auth/verify-email',
    operation: 'verifyEmail',
    summary: 'Confirm an address with a mailed token',
    guard: anyone,
    rateLimited: true,
    body: z.strictObject({ token: input.token }),
    response: messageView,
    async handle({ ctx, body }) {
      await confirmEmail(ctx, body.token);
      return { message: 'The address is confirmed.' };
    },
  }),
];
