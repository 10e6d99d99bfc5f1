import { type Child, createContext, type FC, type PropsWithChildren, useContext } from 'hono/jsx';
import type { Failure } from '../failure.js';
import { useView, useWords } from '../view.js';

interface FormState {
  /** Makes the ids of its inputs unique on the page. */
  id: string;
  /** What was sent last time, which replaces the inputs' own values. */
  typed?: URLSearchParams;
  failure?: Failure;
}

export const FormContext = createContext<FormState>({ id: 'form' });
export const useForm = (): FormState => useContext(FormContext);

interface FormProps {
  action: string;
  /** Needed when a page has several forms with inputs and the same action. */
  id?: string;
  upload?: boolean;
  class?: string;
  hidden?: Record<string, string | number | null | undefined>;
}

export const HiddenFields: FC<{ values: FormProps['hidden'] }> = ({ values = {} }) => (
  <>
    {Object.entries(values).map(([name, value]) =>
      value === undefined || value === null ? null : <input type="hidden" name={name} value={value} />,
    )}
  </>
);

/** A form that posts. After a refusal, its inputs show what was typed and what is wrong with it. */
export const Form: FC<PropsWithChildren<FormProps>> = ({ action, id, upload, hidden, children, ...rest }) => {
  const [path = ''] = action.split('?');
  const refused = useView().failure;
  const failure = refused?.path === path && (!id || refused.typed.get('_form') === id) ? refused : undefined;
  return (
    <form
      method="post"
      action={action}
      enctype={upload ? 'multipart/form-data' : undefined}
      class={rest.class ?? 'form'}
    >
      <HiddenFields values={{ ...hidden, _form: id }} />
      <FormContext.Provider value={{ id: id ?? path.slice(1).replace(/\W+/g, '-'), typed: failure?.typed, failure }}>
        {children}
      </FormContext.Provider>
    </form>
  );
};

export type ButtonKind = 'primary' | 'plain' | 'danger' | 'quiet';

interface ButtonProps {
  kind?: ButtonKind;
  small?: boolean;
  /** For screen readers, where many rows have the same button. */
  label?: string;
}

const buttonClass = ({ kind, small }: ButtonProps, usual: ButtonKind): string =>
  `button ${kind ?? usual}${small ? ' small' : ''}`;

export const Button: FC<PropsWithChildren<ButtonProps & { name?: string; value?: string }>> = (props) => (
  <button
    type="submit"
    class={buttonClass(props, 'primary')}
    name={props.name}
    value={props.value}
    aria-label={props.label}
  >
    {props.children}
  </button>
);

export const LinkButton: FC<PropsWithChildren<ButtonProps & { href: string }>> = (props) => (
  <a href={props.href} class={buttonClass(props, 'plain')} aria-label={props.label}>
    {props.children}
  </a>
);

/** A form that is nothing but its button. */
export const PostButton: FC<PropsWithChildren<ButtonProps & Pick<FormProps, 'action' | 'hidden'>>> = (props) => (
  <Form action={props.action} hidden={props.hidden} class="inline">
    <Button kind={props.kind ?? 'plain'} small={props.small} label={props.label}>
      {props.children}
    </Button>
  </Form>
);

/** The end of a form: its button, and a way back. */
export const Submit: FC<PropsWithChildren<{ cancel?: string; kind?: ButtonKind }>> = ({ cancel, kind, children }) => (
  <div class="actions">
    <Button kind={kind}>{children}</Button>
    {cancel && (
      <LinkButton href={cancel} kind="quiet">
        {useWords().cancel}
      </LinkButton>
    )}
  </div>
);

type ConfirmationProps = Pick<FormProps, 'action' | 'hidden'> & { confirm: Child; cancel: string; kind?: ButtonKind };

/** The body of a page that asks before it acts. Its children say what will happen. */
export const Confirmation: FC<PropsWithChildren<ConfirmationProps>> = (props) => (
  <Form action={props.action} hidden={props.hidden} class="form card">
    {props.children}
    <Submit kind={props.kind ?? 'danger'} cancel={props.cancel}>
      {props.confirm}
    </Submit>
  </Form>
);
