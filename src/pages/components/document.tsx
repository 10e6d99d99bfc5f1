import type { Child, FC, PropsWithChildren } from 'hono/jsx';
import { icon, sharedStyles } from '../styles/index.js';

interface DocumentProps {
  title: string;
  lang?: string;
  /** Addresses of stylesheets, which come after the shared one. */
  styles?: string[];
  favicon?: string;
  head?: Child;
  bodyClass?: string;
}

export const Document: FC<PropsWithChildren<DocumentProps>> = (props) => (
  <html lang={props.lang ?? 'en'}>
    <head>
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>{props.title}</title>
      <link rel="icon" href={props.favicon ?? icon.url} />
      {[sharedStyles.url, ...(props.styles ?? [])].map((url) => (
        <link rel="stylesheet" href={url} />
      ))}
      {props.head}
    </head>
    <body class={props.bodyClass}>{props.children}</body>
  </html>
);
