import { z } from 'zod';
import { changeOwnPassword } from '../../commands/identity/passwords.js';
import { profileChanges, updateUser } from '../../commands/identity/users.js';
import { user } from '../../events/identity/user.js';
import * as input from '../../text/inputs.js';
import { messageView, type Route, route } from '../route.js';
import { anyUser } from './guards.js';

export const accountRoutes: Route[] = [
  route({
    method: 'get',
    path: '/auth/me',
    operation: 'getMe',
    summary: 'Read your own account',
    guard: anyUser,
    response: user.view,
    handle: ({ ctx, caller }) => ctx.rows.get(user, caller.id),
  }),
  route({
    method: 'put',
    path: '/auth/me',
    operation: 'updateMe',
    summary: 'Change your own names and language',
    guard: anyUser,
    body: profileChanges,
    response: user.view,
    handle: ({ ctx, caller, body }) => updateUser(ctx, caller.id, body),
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
];
