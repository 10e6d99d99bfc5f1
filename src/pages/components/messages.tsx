import type { FC, PropsWithChildren } from 'hono/jsx';
import type { Failure } from '../failure.js';
import { useView, useWords } from '../view.js';

export type Tone = 'neutral' | 'info' | 'good' | 'warn' | 'bad';

export const Alert: FC<PropsWithChildren<{ tone?: Tone; role?: 'alert' | 'status' }>> = (props) => (
  <div class={`alert ${props.tone ?? 'info'}`} role={props.role}>
    {props.children}
  </div>
);

/** `store_code` becomes "Store code". */
export const inWords = (name: string): string =>
  name.replace(/[_.]/g, ' ').replace(/^./, (first) => first.toUpperCase());

const Refusal: FC<{ failure: Failure }> = ({ failure: { error, fields, placed } }) => {
  const words = useWords();
  const unplaced = fields.filter((fault) => !placed.has(fault));
  return (
    <Alert tone="bad" role="alert">
      {fields.length === 0 && <p>{words.refusal(error)}</p>}
      {placed.size > 0 && <p>{words.checkFields}</p>}
      {unplaced.map((fault) => (
        <p>{words.fieldError(fault, inWords(fault.field), error)}</p>
      ))}
    </Alert>
  );
};

/** The notice of the last action, or why a form was refused. A layout shows this once. */
export const Messages: FC = () => {
  const { notice, failure } = useView();
  if (failure) return <Refusal failure={failure} />;
  return notice ? (
    <Alert tone="good" role="status">
      {notice}
    </Alert>
  ) : null;
};
