import { z } from 'zod';
import { notFound } from '../../errors/api-error.js';
import { entities } from '../../events/catalog.js';
import type { Entity } from '../../events/entity.js';
import { auditEvent } from '../../queries/audit/describe.js';
import { eventQuery, listEvents } from '../../queries/audit/events.js';
import { entityHistory, historyEntry, pastState } from '../../queries/audit/history.js';
import { pagingParameters } from '../../queries/list.js';
import * as input from '../../text/inputs.js';
import { withRole } from '../identity/guards.js';
import { pageOf, type Route, route } from '../route.js';

const auditor = withRole('super_admin', 'auditor');

export const moment = z.union([input.wholeNumber(0, Number.MAX_SAFE_INTEGER), input.time], {
  error: 'must be a position or a time',
});

function entityNamed(type: string): Entity {
  const entity = entities.find((candidate) => candidate.type === type);
  if (!entity) throw notFound('entity_type');
  return entity;
}

export const eventRoutes: Route[] = [
  route({
    method: 'get',
    path: '/audit/events',
    operation: 'listEvents',
    summary: 'Page through the log',
    guard: auditor,
    query: eventQuery,
    response: z.object({ items: z.array(auditEvent), next: z.int().nullable() }),
    handle: ({ ctx, query }) => listEvents(ctx, query),
  }),
  route({
    method: 'get',
    path: '/audit/entities/{type}/{id}/history',
    operation: 'getHistory',
    summary: 'List every event that touched an entity, with what it changed',
    guard: auditor,
    query: z.strictObject(pagingParameters),
    response: pageOf(historyEntry),
    handle: ({ ctx, params, query }) => entityHistory(ctx, entityNamed(params.type), params.id, query),
  }),
  route({
    method: 'get',
    path: '/audit/entities/{type}/{id}/state',
    operation: 'getPastState',
    summary: 'Replay an entity to a position or a time',
    guard: auditor,
    query: z.strictObject({ at: moment.optional() }),
    response: z.record(z.string(), z.unknown()),
    handle: ({ ctx, params, query }) => pastState(ctx, entityNamed(params.type), params.id, query.at),
  }),
];
