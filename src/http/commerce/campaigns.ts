import { z } from 'zod';
import { createCampaign, launchCampaign, newCampaign } from '../../commands/commerce/campaigns.js';
import { unsubscribe, unsubscribeLinks } from '../../commands/commerce/unsubscribe.js';
import { notFound } from '../../errors/api-error.js';
import { campaign } from '../../events/commerce/campaign.js';
import { campaignList, listCampaigns } from '../../queries/commerce/campaigns.js';
import { storeBranding } from '../../queries/tenancy/branding.js';
import * as input from '../../text/inputs.js';
import { byId, readRoute } from '../entity-routes.js';
import { messageView, pageOf, type Route, route } from '../route.js';
import { inOwnStore, shopVisitor, storeUser } from '../tenancy/guards.js';

const mailedToken = z.strictObject({ token: input.token });
const mayView = storeUser('marketing.view');

export const campaignRoutes: Route[] = [
  route({
    method: 'get',
    path: '/store/campaigns',
    operation: 'listCampaigns',
    summary: "List the store's campaigns",
    guard: mayView,
    query: campaignList.query,
    response: pageOf(campaign.view),
    handle: ({ ctx, caller, query }) => listCampaigns(ctx, caller.store_id, query),
  }),
  route({
    method: 'post',
    path: '/store/campaigns',
    operation: 'createCampaign',
    summary: 'Draft a campaign',
    guard: storeUser('marketing.create'),
    body: newCampaign,
    status: 201,
    response: campaign.view,
    handle: ({ ctx, caller, body }) => createCampaign(ctx, caller.store_id, body),
  }),
  readRoute({
    entity: campaign,
    path: '/store/campaigns/{id}',
    name: 'Campaign',
    guard: mayView,
    locate: byId(campaign, inOwnStore),
  }),
  route({
    method: 'post',
    path: '/store/campaigns/{id}/send',
    operation: 'sendCampaign',
    summary: 'Mail a campaign to each consenting, verified customer',
    guard: storeUser('marketing.send'),
    response: campaign.view,
    handle: ({ ctx, caller, params }) => launchCampaign(ctx, caller.store_id, params.id),
  }),
  // Mail providers post this for all their users from a few addresses, so it is not rate limited.
  route({
    method: 'post',
    path: '/shop/unsubscribe',
    operation: 'unsubscribe',
    summary: 'Withdraw consent to marketing mail, with one click (RFC 8058)',
    guard: shopVisitor,
    query: mailedToken,
    response: messageView,
    async handle({ ctx, caller, query }) {
      await unsubscribe(ctx, caller.store_id, query.token);
      return { message: 'You will get no more marketing mail from this store.' };
    },
  }),
  route({
    method: 'get',
    path: '/shop/unsubscribe',
    operation: 'openUnsubscribePage',
    summary: 'Redirect to the page that asks before unsubscribing, for mail programs that open the link',
    guard: shopVisitor,
    query: mailedToken,
    status: 302,
    response: z.never(),
    async handle({ ctx, caller, query, http }) {
      const brand = await storeBranding(ctx, caller.store_id);
      if (!brand) throw notFound('store');
      return http.redirect(unsubscribeLinks(brand.base_url, query.token).page);
    },
  }),
];
