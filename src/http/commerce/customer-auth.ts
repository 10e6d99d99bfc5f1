import { z } from 'zod';
import { forgotCustomerPassword, resetCustomerPassword } from '../../commands/commerce/customer-passwords.js';
import { refreshCustomerSession, signInCustomer, signOutCustomer } from '../../commands/commerce/customer-sessions.js';
import {
  newPassword,
  register,
  registration,
  resendVerification,
  verification,
  verifyCustomerEmail,
} from '../../commands/commerce/registration.js';
import { customer } from '../../events/commerce/customer.js';
import * as input from '../../text/inputs.js';
import { messageView, type Route, route } from '../route.js';
import { shopVisitor } from '../tenancy/guards.js';
import { shopCustomer } from './guards.js';

const signedInView = z
  .object({
    access_token: z.string(),
    token_type: z.literal('bearer'),
    expires_in: z.int(),
    refresh_token: z.string(),
    user: customer.view,
  })
  .meta({ id: 'CustomerSignedIn' });

const anEmail = z.strictObject({ email: input.email });
const publicPost = { method: 'post', guard: shopVisitor, rateLimited: true } as const;

export const customerAuthRoutes: Route[] = [
  route({
    ...publicPost,
    path: '/shop/auth/register',
    operation: 'registerCustomer',
    summary: 'Register, with the same answer whether or not the email is taken',
    body: registration,
    status: 201,
    response: messageView,
    async handle({ ctx, caller, body }) {
      await register(ctx, caller.store_id, body);
      return { message: 'Unless this address already has an account, a link to confirm it is on its way.' };
    },
  }),
  route({
    ...publicPost,
    path: '/shop/auth/verify-email',
    operation: 'verifyCustomerEmail',
    summary: 'Confirm an address with a mailed token',
    body: verification,
    errors: [409],
    response: messageView,
    async handle({ ctx, caller, body }) {
      await verifyCustomerEmail(ctx, caller.store_id, body);
      return { message: 'Your address is confirmed. Sign in with it.' };
    },
  }),
  route({
    ...publicPost,
    path: '/shop/auth/resend-verification',
    operation: 'resendCustomerVerification',
    summary: 'Ask for a new link to confirm an address',
    body: anEmail,
    response: messageView,
    async handle({ ctx, caller, body }) {
      await resendVerification(ctx, caller.store_id, body.email);
      return { message: 'If this address is waiting to be confirmed, a link is on its way.' };
    },
  }),
  route({
    ...publicPost,
    path: '/shop/auth/login',
    operation: 'signInCustomer',
    summary: 'Sign in as a customer',
    body: z.strictObject({
      email_or_username: input.name.meta({ example: 'ann@example.com' }),
      password: input.password,
    }),
    errors: [401, 403],
    response: signedInView,
    handle: ({ ctx, caller, body }) => signInCustomer(ctx, caller.store_id, body),
  }),
  route({
    ...publicPost,
    path: '/shop/auth/refresh',
    operation: 'refreshCustomerSession',
    summary: 'Trade a refresh token for new tokens',
    body: z.strictObject({ refresh_token: input.token }),
    errors: [401, 403],
    response: signedInView,
    handle: ({ ctx, caller, body }) => refreshCustomerSession(ctx, caller.store_id, body.refresh_token),
  }),
  route({
    method: 'post',
    path: '/shop/auth/logout',
    operation: 'signOutCustomer',
    summary: 'End every session of the customer',
    guard: shopCustomer,
    response: messageView,
    async handle({ ctx, caller }) {
      await signOutCustomer(ctx, caller.customer_id);
      return { message: 'You are signed out everywhere.' };
    },
  }),
  route({
    ...publicPost,
    path: '/shop/auth/forgot-password',
    operation: 'forgotCustomerPassword',
    summary: 'Ask for a password reset link',
    body: anEmail,
    response: messageView,
    async handle({ ctx, caller, body }) {
      await forgotCustomerPassword(ctx, caller.store_id, body.email);
      return { message: 'If an account has this address, a link is on its way.' };
    },
  }),
  route({
    ...publicPost,
    path: '/shop/auth/reset-password',
    operation: 'resetCustomerPassword',
    summary: 'Choose a password with a mailed token',
    body: z.strictObject({ reset_token: input.token, new_password: newPassword }),
    response: messageView,
    async handle({ ctx, caller, body }) {
      await resetCustomerPassword(ctx, caller.store_id, body.reset_token, body.new_password);
      return { message: 'Your password is set. Sign in with it.' };
    },
  }),
];
