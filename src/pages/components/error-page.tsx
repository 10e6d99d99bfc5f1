import type { FC } from 'hono/jsx';
import type { PageError } from '../area.js';
import { Document } from './document.js';

const HEADINGS: Partial<Record<PageError['status'], string>> = {
  403: 'Not allowed',
  404: 'Not found',
  429: 'Too many attempts',
  500: 'Something went wrong',
  503: 'Back in a moment',
};

export const errorHeading = ({ status }: PageError): string => HEADINGS[status] ?? 'That did not work';

/** Needs no database, and leads nowhere. */
export const PlainErrorPage: FC<{ error: PageError }> = ({ error }) => (
  <Document title={errorHeading(error)}>
    <main class="solo centered">
      <p class="muted">Error {error.status}</p>
      <h1>{errorHeading(error)}</h1>
      <p>{error.message}</p>
    </main>
  </Document>
);
