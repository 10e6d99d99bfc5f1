import type { FC } from 'hono/jsx';
import { MAX_ADDRESSES } from '../../commands/commerce/addresses.js';
import { Checkbox } from '../components/fields.js';
import { Button, Form, useForm } from '../components/form.js';
import { encodeCart } from './cart-cookie.js';
import { AddressFields, AddressLines } from './components/fields.js';
import { Layout } from './components/layout.js';
import { Line, Sum } from './components/lines.js';
import type { PricedCart } from './priced-cart.js';
import { useShop } from './shop.js';

export const NEW_ADDRESS = 'new';

const ShipTo: FC = () => {
  const { words, customer } = useShop();
  const saved = customer?.addresses ?? [];
  const typed = useForm().typed?.get('address_id');
  const isOffered = typed === NEW_ADDRESS || saved.some((address) => address.id === typed);
  const chosen = isOffered ? typed : saved.find((address) => address.is_default)?.id;
  return (
    <section class="panel stack">
      <h2 id="ship-to">{words.checkout.shipTo}</h2>
      {saved.length > 0 && (
        <fieldset class="stack tight" aria-labelledby="ship-to">
          {saved.map((address) => (
            <label class="choice option">
              <input type="radio" name="address_id" value={address.id} checked={address.id === chosen} />
              <span>
                <AddressLines of={address} />
              </span>
            </label>
          ))}
          <label class="choice option">
            <input type="radio" name="address_id" value={NEW_ADDRESS} checked={chosen === NEW_ADDRESS} />
            {words.checkout.another}
          </label>
        </fieldset>
      )}
      <div class="stack new-address">
        <AddressFields mayStayBlank={saved.length > 0} />
        {saved.length < MAX_ADDRESSES && <Checkbox name="remember" label={words.checkout.remember} checked />}
      </div>
    </section>
  );
};

/** `attempt` names this showing of the form, so that sending it twice orders once. */
export const CheckoutForm: FC<PricedCart & { attempt: string }> = ({ cart, lines, total_cents, attempt }) => {
  const { base, words, money } = useShop();
  return (
    <Layout title={words.checkout.title}>
      <h1>{words.checkout.title}</h1>
      <Form action={`${base}/checkout`} hidden={{ attempt, cart: encodeCart(cart), total_cents }} class="columns">
        <ShipTo />
        <section class="panel stack">
          <div class="row apart">
            <h2>{words.cart.summary}</h2>
            <a class="small" href={`${base}/cart`}>
              {words.checkout.editCart}
            </a>
          </div>
          <ul class="lines brief">
            {lines.map(({ product, quantity, fault }) => (
              <Line item={product} quantity={quantity} fault={fault} />
            ))}
          </ul>
          <dl class="sums">
            <Sum label={words.cart.total} isTotal>
              {money(total_cents)}
            </Sum>
          </dl>
          <Button>{words.checkout.place}</Button>
          <p class="hint">{words.checkout.payment}</p>
        </section>
      </Form>
    </Layout>
  );
};
