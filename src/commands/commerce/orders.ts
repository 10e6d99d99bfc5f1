import { z } from 'zod';
import { ApiError, invalid } from '../../errors/api-error.js';
import { type LoyaltyCard, loyaltyCard } from '../../events/commerce/loyalty-card.js';
import { loyaltyProgram } from '../../events/commerce/loyalty-program.js';
import { type Order, type OrderDraft, type OrderStatus, order, orderStatus } from '../../events/commerce/order.js';
import { findCard } from '../../queries/commerce/loyalty.js';
import * as input from '../../text/inputs.js';
import type { Context } from '../context.js';
import { change } from '../execute.js';
import { guarding } from '../lock-keys.js';
import { type Membership, pointsEarned, pointsKey, pointsTakenBack } from './points.js';
import { stockLocks } from './stock.js';

const reason = input.name.meta({ example: 'Asked for by the customer' }).nullable().default(null);

export const orderChanges = z.strictObject({ status: orderStatus.optional().meta({ example: 'paid' }) });
export const cancellation = z.strictObject({ reason });
export const refund = z.strictObject({
  amount_cents: input.cents.min(1).optional().describe('If left out, all that has not been refunded yet'),
  reason,
});

type Cancellation = z.infer<typeof cancellation>;
type Refund = z.infer<typeof refund>;

const PROGRESS: OrderStatus[] = ['pending', 'paid', 'shipped', 'delivered'];

function wrongStatus({ status }: Order, attempt: string): ApiError {
  return new ApiError(409, 'INVALID_ORDER_STATUS', `An order that is ${status} cannot be ${attempt}.`, { status });
}

/** A step that is skipped is recorded all the same: a shipped order has been paid, and has earned its points. */
export function decideProgress(current: Order, status: OrderStatus, membership: Membership | null): OrderDraft[] {
  if (status === current.status) return [];
  const [from, to] = [PROGRESS.indexOf(current.status), PROGRESS.indexOf(status)];
  if (to < 0)
    throw invalid('status', 'can only become paid, shipped or delivered; cancel and refund have their own routes');
  if (from < 0 || to < from) throw wrongStatus(current, `marked as ${status}`);
  const steps: OrderDraft[] = [
    { type: 'OrderPaid', data: { earned: pointsEarned(current, membership) } },
    { type: 'OrderShipped', data: {} },
    { type: 'OrderDelivered', data: {} },
  ];
  return steps.slice(from, to);
}

export function decideCancellation(current: Order, { reason }: Cancellation, card: LoyaltyCard | null): OrderDraft[] {
  if (current.status !== 'pending' && current.status !== 'paid') throw wrongStatus(current, 'cancelled');
  const taken_back = pointsTakenBack(current, card, 0);
  return [{ type: 'OrderCancelled', data: { reason, stock_returned: current.stock_taken, taken_back } }];
}

export function decideRefund(current: Order, request: Refund, card: LoyaltyCard | null): OrderDraft[] {
  if (PROGRESS.indexOf(current.status) < PROGRESS.indexOf('paid')) throw wrongStatus(current, 'refunded');
  const refundable_cents = current.total_cents - current.refunded_cents;
  const { amount_cents = refundable_cents, reason } = request;
  if (amount_cents > refundable_cents)
    throw new ApiError(409, 'REFUND_EXCEEDS_TOTAL', `At most ${refundable_cents} cents can be refunded.`, {
      refundable_cents,
    });
  const taken_back = pointsTakenBack(current, card, refundable_cents - amount_cents);
  return [{ type: 'OrderRefunded', data: { reason, amount_cents, taken_back } }];
}

async function membershipOf(ctx: Context, { customer_id }: Order): Promise<Membership | null> {
  const card = await findCard(ctx, customer_id);
  const program = card && (await ctx.rows.findLive(loyaltyProgram, card.program_id));
  return card && program ? { card, program } : null;
}

/** Deleted or not, so that a card which is restored does not bring back the points of a refunded order. */
async function creditedCard(ctx: Context, { card_id }: Order): Promise<LoyaltyCard | null> {
  return card_id ? ctx.rows.find(loyaltyCard, card_id) : null;
}

// An order's customer and products never change, so each command may read them before it locks.

export async function updateOrder(
  ctx: Context,
  store_id: string,
  id: string,
  changes: z.infer<typeof orderChanges>,
): Promise<Order> {
  const { customer_id } = await ctx.rows.get(order, id, { store_id });
  return change(ctx, order, id, {
    locks: guarding({ store_id }, [pointsKey(customer_id)]),
    facts: (current) => membershipOf(ctx, current),
    decide: (current, membership) => decideProgress(current, changes.status ?? current.status, membership),
  });
}

export async function cancelOrder(ctx: Context, store_id: string, id: string, request: Cancellation): Promise<Order> {
  const { customer_id, items } = await ctx.rows.get(order, id, { store_id });
  const productIds = items.map((item) => item.product_id);
  return change(ctx, order, id, {
    locks: stockLocks(store_id, productIds, [pointsKey(customer_id)]),
    facts: (current) => creditedCard(ctx, current),
    decide: (current, card) => decideCancellation(current, request, card),
  });
}

export async function refundOrder(ctx: Context, store_id: string, id: string, request: Refund): Promise<Order> {
  const { customer_id } = await ctx.rows.get(order, id, { store_id });
  return change(ctx, order, id, {
    locks: guarding({ store_id }, [pointsKey(customer_id)]),
    facts: (current) => creditedCard(ctx, current),
    decide: (current, card) => decideRefund(current, request, card),
  });
}
