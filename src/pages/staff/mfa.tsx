import type { FC } from 'hono/jsx';
import { renderSVG } from 'uqr';
import { finishMfaSetup, passMfa, resumeMfaSetup } from '../../commands/identity/mfa.js';
import { nextUrlFor } from '../../commands/identity/session.js';
import { user } from '../../events/identity/user.js';
import { anyUserBeforeMfa } from '../../http/identity/guards.js';
import { code } from '../../http/identity/mfa.js';
import * as input from '../../text/inputs.js';
import { withQuery } from '../addresses.js';
import { Field } from '../components/fields.js';
import { Button, Form, LinkButton, PostButton } from '../components/form.js';
import { Alert } from '../components/messages.js';
import { cookie } from '../cookies.js';
import { action, type PageOrAction, page } from '../page.js';
import { SoloLayout } from './layout.js';
import { keepSession } from './session.js';
import { returnTo } from './sign-in.js';

const TICKET_SECONDS = 900;

const codeForm = { guard: anyUserBeforeMfa, body: code, rateLimited: true, blame: { INVALID_OTP: 'otp' } };
const setupQuery = returnTo.extend({ replace: input.flag.optional() });

const SignOut: FC = () => (
  <PostButton action="/logout" kind="quiet" small>
    Sign out
  </PostButton>
);

const challenge = page({
  path: '/mfa',
  guard: anyUserBeforeMfa,
  query: returnTo,
  async render({ ctx, caller, query, redirect }) {
    const due = nextUrlFor(ctx.settings, await ctx.rows.get(user, caller.id), caller.claims);
    if (due !== '/mfa') return redirect(query.next ?? '/');
    return (
      <SoloLayout title="Enter your code" lead="Open your authenticator app to get it." footer={<SignOut />}>
        <Form action={withQuery('/mfa', query)}>
          <Field
            name="otp"
            label="Code"
            hint="No device at hand? A recovery code works here too."
            autocomplete="one-time-code"
            required
            input={{ autofocus: true, autocapitalize: 'none' }}
          />
          <Button>Continue</Button>
        </Form>
      </SoloLayout>
    );
  },
});

const Seed: FC<{ uri: string }> = ({ uri }) => (
  <>
    <img
      class="qr"
      src={`data:image/svg+xml;base64,${Buffer.from(renderSVG(uri, { border: 4, pixelSize: 1 })).toString('base64')}`}
      alt="QR code for your authenticator app"
      width="220"
      height="220"
    />
    <p class="centered">
      <span class="hint">Or type this key into the app</span>
      <code>{new URL(uri).searchParams.get('secret')?.replace(/.{4}(?=.)/g, '$& ')}</code>
    </p>
  </>
);

const AlreadyOn: FC<{ codesLeft: number }> = ({ codesLeft }) => (
  <SoloLayout
    title="Two-step sign-in is on"
    lead={`You have ${codesLeft} unused recovery ${codesLeft === 1 ? 'code' : 'codes'}.`}
    footer={<a href="/">Back</a>}
  >
    <p>A new authenticator brings new recovery codes. The present one works until you confirm the new one.</p>
    <LinkButton href="/mfa/setup?replace=true">Set up a new authenticator</LinkButton>
  </SoloLayout>
);

const setup = page({
  path: '/mfa/setup',
  guard: anyUserBeforeMfa,
  query: setupQuery,
  async render(request) {
    const { ctx, caller, query } = request;
    const holder = await ctx.rows.get(user, caller.id);
    const due = nextUrlFor(ctx.settings, holder, caller.claims);
    if (due === '/mfa') return request.redirect(withQuery(due, { next: query.next }));
    if (holder.mfa_enabled && !query.replace) return <AlreadyOn codesLeft={holder.recovery_code_hashes?.length ?? 0} />;

    // A phone may reload the page on the way back from the app, and must then show the same seed.
    const jar = cookie(request, 'mfa_setup', '/');
    const { provisioning_uri, ticket } = await resumeMfaSetup(ctx, caller.claims, jar.read());
    jar.write(ticket, TICKET_SECONDS);
    return (
      <SoloLayout
        title="Set up two-step sign-in"
        lead="Scan this with an authenticator app, then enter the code that it shows."
        footer={due === '/' ? <a href="/">Not now</a> : <SignOut />}
      >
        <Seed uri={provisioning_uri} />
        <Form action={withQuery('/mfa/setup', query)}>
          <Field name="otp" label="Code" autocomplete="one-time-code" required input={{ inputmode: 'numeric' }} />
          <Button>Turn on</Button>
        </Form>
      </SoloLayout>
    );
  },
});

const RecoveryCodes: FC<{ codes: string[]; next: string }> = ({ codes, next }) => (
  <SoloLayout title="Save your recovery codes" lead="Each one signs you in once, should you lose your authenticator.">
    <ul class="codes mono">
      {codes.map((recoveryCode) => (
        <li>{recoveryCode}</li>
      ))}
    </ul>
    <Alert tone="warn">They are shown only this once.</Alert>
    <LinkButton href={next} kind="primary">
      I have saved them
    </LinkButton>
  </SoloLayout>
);

export const mfaPages: PageOrAction[] = [
  challenge,
  action({
    ...codeForm,
    path: '/mfa',
    page: challenge,
    query: returnTo,
    async handle(request) {
      await keepSession(request, await passMfa(request.ctx, request.caller.claims, request.body.otp));
      return request.redirect(request.query.next ?? '/');
    },
  }),
  setup,
  action({
    ...codeForm,
    path: '/mfa/setup',
    page: setup,
    query: returnTo,
    async handle(request) {
      const { ctx, caller, body, query } = request;
      // Reloading the recovery codes sends the form again.
      if (!(await ctx.rows.get(user, caller.id)).pending_mfa_seed)
        return request.redirect(withQuery('/mfa/setup', query));
      const enrolled = await finishMfaSetup(ctx, caller.claims, body.otp);
      await keepSession(request, enrolled);
      cookie(request, 'mfa_setup', '/').clear();
      return <RecoveryCodes codes={enrolled.recovery_codes} next={query.next ?? '/'} />;
    },
  }),
];
