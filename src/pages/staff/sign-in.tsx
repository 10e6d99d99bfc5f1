import { z } from 'zod';
import type { SignedIn } from '../../commands/identity/issue-tokens.js';
import { signIn, signOut } from '../../commands/identity/sign-in.js';
import { anyone } from '../../http/guard.js';
import { anyUserBeforeMfa } from '../../http/identity/guards.js';
import { credentials } from '../../http/identity/sign-in.js';
import { localPath, withQuery } from '../addresses.js';
import { Field } from '../components/fields.js';
import { Button, Form } from '../components/form.js';
import { action, type PageOrAction, page } from '../page.js';
import { SoloLayout } from './layout.js';
import { dropSession, keepSession } from './session.js';

/** Where the visitor was going. It travels in the query, through every step of signing in. */
export const returnTo = z.object({
  next: z
    .string()
    .transform((next) => localPath(next))
    .optional(),
});

const stepAfter = ({ next_url }: SignedIn, next: string | undefined): string =>
  next_url === '/' ? (next ?? '/') : withQuery(next_url, { next });

const login = page({
  path: '/login',
  guard: anyone,
  query: returnTo,
  render: ({ query }) => (
    <SoloLayout title="Sign in" footer={<a href="/forgot-password">Forgot your password?</a>}>
      <Form action={withQuery('/login', query)}>
        <Field
          name="email_or_username"
          label="Email or username"
          autocomplete="username"
          required
          input={{ autofocus: true, autocapitalize: 'none' }}
        />
        <Field name="password" label="Password" type="password" autocomplete="current-password" required />
        <Button>Sign in</Button>
      </Form>
    </SoloLayout>
  ),
});

export const signInPages: PageOrAction[] = [
  login,
  action({
    path: '/login',
    guard: anyone,
    page: login,
    query: returnTo,
    body: credentials,
    rateLimited: true,
    async handle(request) {
      const signedIn = await signIn(request.ctx, request.body);
      await keepSession(request, signedIn);
      return request.redirect(stepAfter(signedIn, request.query.next));
    },
  }),
  action({
    path: '/logout',
    guard: anyUserBeforeMfa,
    async handle(request) {
      await signOut(request.ctx, request.caller.claims);
      dropSession(request);
      return request.redirect('/login', 'You are signed out everywhere.');
    },
  }),
];
