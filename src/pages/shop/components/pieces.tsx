import { crc32 } from 'node:zlib';
import type { FC, PropsWithChildren } from 'hono/jsx';
import { z } from 'zod';
import type { Page } from '../../../queries/list.js';
import { withQuery } from '../../addresses.js';
import { useView } from '../../view.js';
import { initialsOf } from '../naming.js';
import { useShop } from '../shop.js';
import { Icon, type IconName } from './icon.js';

const PATTERNS = 4;
const TONES = 3;

/** Without an image, a product gets its initials on a pattern that follows from its name. */
export const Picture: FC<{ name: string; url?: string | null; alt?: string }> = ({ name, url, alt = '' }) => {
  if (url) {
    return (
      <div class="picture">
        <img src={url} alt={alt} loading="lazy" />
      </div>
    );
  }
  const seed = crc32(name);
  const look = `pattern-${seed % PATTERNS} tone-${seed % TONES}`;
  return <div class={`picture art ${look}`} data-initials={initialsOf(name, 2)} aria-hidden="true" />;
};

export const Empty: FC<PropsWithChildren<{ icon: IconName; title: string; hint: string; level?: 1 }>> = (props) => (
  <div class="panel empty">
    <Icon name={props.icon} />
    {props.level === 1 ? <h1>{props.title}</h1> : <h2>{props.title}</h2>}
    <p class="muted">{props.hint}</p>
    {props.children}
  </div>
);

export const KeepShopping: FC = () => {
  const { base, words } = useShop();
  return (
    <a class="button" href={base}>
      {words.catalog.all}
    </a>
  );
};

export const pageNumber = z.coerce.number().int().min(1).max(100_000).catch(1);

export const Pager: FC<{ of: Page<unknown> }> = ({ of: { page, pages } }) => {
  const { frame } = useShop().words;
  const { address } = useView();
  if (pages < 2) return null;
  return (
    <nav class="pager" aria-label={frame.pages}>
      {page > 1 && (
        <a class="button plain" rel="prev" href={withQuery(address, { page: page > 2 && page - 1 })}>
          {frame.previous}
        </a>
      )}
      <p class="muted small">{frame.pageOf(page, pages)}</p>
      {page < pages && (
        <a class="button plain" rel="next" href={withQuery(address, { page: page + 1 })}>
          {frame.next}
        </a>
      )}
    </nav>
  );
};
