import type { FC } from 'hono/jsx';
import { Button, Form } from '../../components/form.js';
import { Alert } from '../../components/messages.js';
import { useView } from '../../view.js';
import { EmailField } from '../components/fields.js';
import { FormLayout } from '../components/layout.js';
import { useShop } from '../shop.js';

/** Also what a dead link opens, so that a new one is a step away. */
export const AskForLink: FC<{ to: 'verify' | 'reset'; afterDeadLink?: boolean }> = ({ to, afterDeadLink }) => {
  const { base, words } = useShop();
  const { access } = words;
  const { title, lead, button, path } = {
    verify: { title: access.verify, lead: access.resendLead, button: access.resend, path: 'resend-verification' },
    reset: { title: access.forgot, lead: access.forgotLead, button: access.send, path: 'forgot-password' },
  }[to];
  return (
    <FormLayout
      title={title}
      lead={lead}
      above={afterDeadLink && !useView().failure && <Alert tone="bad">{words.faults.deadLink}</Alert>}
      below={<a href={`${base}/account/login`}>{access.backToSignIn}</a>}
    >
      <Form action={`${base}/account/${path}`}>
        <EmailField />
        <Button>{button}</Button>
      </Form>
    </FormLayout>
  );
};
