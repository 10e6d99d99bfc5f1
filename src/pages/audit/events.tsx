import type { FC, PropsWithChildren } from 'hono/jsx';
import { specOf } from '../../events/catalog.js';
import type { AuditEvent } from '../../queries/audit/describe.js';
import { Time } from '../components/content.js';
import type { Tone } from '../components/messages.js';

const TONES: Record<string, Tone> = { delete: 'bad', erase: 'bad', restore: 'good' };

const toneOf = ({ type, version }: AuditEvent): Tone =>
  TONES[specOf(type).effect ?? ''] ?? (version === 1 ? 'info' : 'neutral');

/** An item of an `<ol class="events">`. */
export const EventItem: FC<PropsWithChildren<{ event: AuditEvent; isChosen?: boolean }>> = (props) => (
  <li class={toneOf(props.event)} aria-current={props.isChosen ? 'step' : undefined}>
    {props.children}
  </li>
);

/** When and which. Its children are further details on the same line. */
export const EventFacts: FC<PropsWithChildren<{ event: AuditEvent }>> = ({ event, children }) => (
  <p class="event-facts">
    <Time at={event.recorded_at} precision="second" />
    <span>#{event.position}</span>
    <code>{event.type}</code>
    {children}
  </p>
);
