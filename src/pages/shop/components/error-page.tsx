import type { FC } from 'hono/jsx';
import type { PageError } from '../../area.js';
import { useShop } from '../shop.js';
import { refusalIn } from '../words/index.js';
import { Layout } from './layout.js';
import { Empty, KeepShopping } from './pieces.js';

export const ErrorPage: FC<{ error: PageError }> = ({ error: { status, code } }) => {
  const { words } = useShop();
  const title = status === 404 ? words.faults.notFound : words.faults.failed;
  const hint = status === 404 ? words.faults.notFoundHint : refusalIn(words, code);
  return (
    <Layout title={title}>
      <Empty icon="search" title={title} hint={hint} level={1}>
        <KeepShopping />
      </Empty>
    </Layout>
  );
};
