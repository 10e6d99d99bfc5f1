import { z } from 'zod';

export const MAIN_LOCATION = 'main';

/** Location → quantity. An empty location is left out. */
export const quantities = z.record(z.string(), z.int());
export type Quantities = z.infer<typeof quantities>;

export interface Stock {
  stock: number;
  stock_by_location: Quantities;
}

export type StockMove = [location: string, delta: number];

export const NO_STOCK: Stock = { stock: 0, stock_by_location: {} };

export function quantityAt({ stock_by_location }: Stock, location: string): number {
  return new Map(Object.entries(stock_by_location)).get(location) ?? 0;
}

export function moveStock(before: Stock, moves: StockMove[]): Stock {
  const held = new Map(Object.entries(before.stock_by_location));
  for (const [location, delta] of moves) held.set(location, (held.get(location) ?? 0) + delta);
  return {
    stock: moves.reduce((total, [, delta]) => total + delta, before.stock),
    stock_by_location: Object.fromEntries([...held].filter(([, quantity]) => quantity !== 0)),
  };
}

/** Where to take `quantity` from: the main location first, then the others by name. There must be that much. */
export function pickStock(from: Stock, quantity: number): Quantities {
  const others = Object.keys(from.stock_by_location).filter((location) => location !== MAIN_LOCATION);
  const picked = new Map<string, number>();
  let wanted = quantity;
  for (const location of [MAIN_LOCATION, ...others.sort()]) {
    const taken = Math.min(wanted, quantityAt(from, location));
    if (taken > 0) picked.set(location, taken);
    wanted -= taken;
  }
  return Object.fromEntries(picked);
}
