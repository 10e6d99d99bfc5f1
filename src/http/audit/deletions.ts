import { deletionList, deletionView, getDeletion, listDeletions } from '../../queries/audit/deletions.js';
import { superAdmin } from '../identity/guards.js';
import { pageOf, type Route, route } from '../route.js';

export const deletionLogRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/deletions',
    operation: 'listDeletions',
    summary: 'List who deleted what, what it took and what has come back',
    guard: superAdmin,
    query: deletionList.query,
    response: pageOf(deletionView),
    handle: ({ ctx, query }) => listDeletions(ctx, query),
  }),
  route({
    method: 'get',
    path: '/admin/deletions/{id}',
    operation: 'getDeletion',
    summary: 'Read one deletion',
    guard: superAdmin,
    response: deletionView,
    handle: ({ ctx, params }) => getDeletion(ctx, params.id),
  }),
];
