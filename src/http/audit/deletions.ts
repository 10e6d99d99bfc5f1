import { deletionList, deletionView, getDeletion, listDeletions } from '../../queries/audit/deletions.js';
import { pageOf, type Route, route } from '../route.js';
import { auditReader } from './guards.js';

export const deletionLogRoutes: Route[] = [
  route({
    method: 'get',
    path: '/admin/deletions',
    operation: 'listDeletions',
    summary: 'List who deleted what, what it took and what has come back',
    guard: auditReader,
    query: deletionList.query,
    response: pageOf(deletionView),
    handle: ({ ctx, caller, query }) => listDeletions(ctx, caller, query),
  }),
  route({
    method: 'get',
    path: '/admin/deletions/{id}',
    operation: 'getDeletion',
    summary: 'Read one deletion',
    guard: auditReader,
    response: deletionView,
    handle: ({ ctx, caller, params }) => getDeletion(ctx, caller, params.id),
  }),
];
