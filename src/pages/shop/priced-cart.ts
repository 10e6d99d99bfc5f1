import type { Product } from '../../events/commerce/product.js';
import { findOnSale } from '../../queries/commerce/shelves.js';
import { type Cart, readCart } from './cart-cookie.js';
import type { Shop, ShopRequest } from './shop.js';
import type { Words } from './words/en.js';

export interface CartLine {
  product: Product;
  quantity: number;
  /** Why it cannot be ordered as it is. */
  fault?: string;
}

export interface PricedCart {
  /** Without what the store no longer sells. */
  cart: Cart;
  hasLostLines: boolean;
  lines: CartLine[];
  total_cents: number;
}

function faultOf({ stock }: Product, quantity: number, words: Words): string | undefined {
  if (stock === 0) return words.cart.soldOut;
  return quantity > stock ? words.cart.short(stock) : undefined;
}

export async function priceCart(request: ShopRequest & { caller: Shop }): Promise<PricedCart> {
  const wanted = readCart(request);
  const onSale = await findOnSale(request.ctx, request.caller.store_id, [...wanted.keys()]);
  const lines = [...wanted].flatMap(([id, quantity]) => {
    const product = onSale.get(id);
    return product ? [{ product, quantity, fault: faultOf(product, quantity, request.caller.words) }] : [];
  });
  return {
    cart: new Map(lines.map(({ product, quantity }) => [product.id, quantity])),
    hasLostLines: lines.length < wanted.size,
    lines,
    total_cents: lines.reduce((sum, { product, quantity }) => sum + product.price_cents * quantity, 0),
  };
}
