import type { FC } from 'hono/jsx';
import {
  addAddress,
  addressOf,
  postalAddress,
  removeAddress,
  updateAddress,
} from '../../../commands/commerce/addresses.js';
import type { SavedAddress } from '../../../events/commerce/address.js';
import { customer } from '../../../events/commerce/customer.js';
import { Form, LinkButton, PostButton, Submit } from '../../components/form.js';
import { action, type PageOrAction, page } from '../../page.js';
import { AddressFields, AddressLines } from '../components/fields.js';
import { Empty } from '../components/pieces.js';
import { type Shop, signedIn, useShop } from '../shop.js';
import { AccountLayout } from './layout.js';

const bookOf = ({ base }: Shop): string => `${base}/account/addresses`;

const AddressCard: FC<{ address: SavedAddress }> = ({ address }) => {
  const shop = useShop();
  const { addresses, frame } = shop.words;
  const path = `${bookOf(shop)}/${address.id}`;
  const about = (verb: string): string => `${verb}: ${address.line1}`;
  return (
    <li class="panel address-card">
      <address>
        <AddressLines of={address} />
      </address>
      {address.is_default && <span class="tag">{addresses.isDefault}</span>}
      <div class="row">
        <LinkButton href={path} kind="quiet" label={about(frame.edit)}>
          {frame.edit}
        </LinkButton>
        {!address.is_default && (
          <PostButton action={`${path}/default`} kind="quiet" label={about(addresses.makeDefault)}>
            {addresses.makeDefault}
          </PostButton>
        )}
        <PostButton action={`${path}/remove`} kind="quiet" label={about(frame.remove)}>
          {frame.remove}
        </PostButton>
      </div>
    </li>
  );
};

const AddressForm: FC<{ address?: SavedAddress }> = ({ address }) => {
  const shop = useShop();
  const { addresses, frame } = shop.words;
  return (
    <AccountLayout title={address ? addresses.edit : addresses.add}>
      <Form action={`${bookOf(shop)}/${address?.id ?? 'new'}`} class="panel form">
        <AddressFields address={address} />
        <Submit cancel={bookOf(shop)}>{frame.save}</Submit>
      </Form>
    </AccountLayout>
  );
};

const book = page({
  path: '/shop/account/addresses',
  guard: signedIn,
  async render({ ctx, caller }) {
    const { addresses: words } = caller.words;
    const saved = (await ctx.rows.get(customer, caller.customer_id)).addresses ?? [];
    const add = (
      <LinkButton href={`${bookOf(caller)}/new`} kind="primary">
        {words.add}
      </LinkButton>
    );
    return saved.length === 0 ? (
      <AccountLayout title={words.title}>
        <Empty icon="pin" title={words.empty} hint={words.emptyHint}>
          {add}
        </Empty>
      </AccountLayout>
    ) : (
      <AccountLayout title={words.title} aside={add}>
        <ul class="tiles even">
          {saved.map((address) => (
            <AddressCard address={address} />
          ))}
        </ul>
      </AccountLayout>
    );
  },
});

const adding = page({ path: '/shop/account/addresses/new', guard: signedIn, render: () => <AddressForm /> });

const editing = page({
  path: '/shop/account/addresses/{id}',
  guard: signedIn,
  render: async ({ ctx, caller, params }) => (
    <AddressForm address={addressOf(await ctx.rows.get(customer, caller.customer_id), params.id)} />
  ),
});

export const addressPages: PageOrAction[] = [
  book,
  adding,
  action({
    path: '/shop/account/addresses/new',
    guard: signedIn,
    page: adding,
    body: postalAddress,
    async handle({ ctx, caller, body, redirect }) {
      await addAddress(ctx, caller.customer_id, body);
      return redirect(bookOf(caller), caller.words.notices.saved);
    },
  }),
  editing,
  action({
    path: '/shop/account/addresses/{id}',
    guard: signedIn,
    page: editing,
    body: postalAddress,
    async handle({ ctx, caller, params, body, redirect }) {
      await updateAddress(ctx, caller.customer_id, params.id, body);
      return redirect(bookOf(caller), caller.words.notices.saved);
    },
  }),
  action({
    path: '/shop/account/addresses/{id}/default',
    guard: signedIn,
    page: book,
    async handle({ ctx, caller, params, redirect }) {
      await updateAddress(ctx, caller.customer_id, params.id, { is_default: true });
      return redirect(bookOf(caller), caller.words.notices.saved);
    },
  }),
  action({
    path: '/shop/account/addresses/{id}/remove',
    guard: signedIn,
    page: book,
    async handle({ ctx, caller, params, redirect }) {
      await removeAddress(ctx, caller.customer_id, params.id);
      return redirect(bookOf(caller), caller.words.notices.addressRemoved);
    },
  }),
];
