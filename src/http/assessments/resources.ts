import type { z } from 'zod';
import {
  assetChanges,
  createAsset,
  createTag,
  getChangeable,
  newAsset,
  newTag,
  tagChanges,
  updateAsset,
  updateTag,
} from '../../commands/assessments/resources.js';
import type { Context } from '../../commands/context.js';
import { assets, findResources, listResources, type ResourceKind, tags } from '../../queries/assessments/resources.js';
import type { Participant } from '../../queries/assessments/sight.js';
import { deletionRoutes, readRoute } from '../entity-routes.js';
import { pageOf, type Route, route } from '../route.js';
import { atLeast, blueDeleter } from './guards.js';

interface Writing<New, Changes> {
  newBody: z.ZodType<New>;
  changes: z.ZodType<Changes>;
  create(ctx: Context, writer: Participant, body: New): Promise<object>;
  update(ctx: Context, writer: Participant, id: string, changes: Changes): Promise<object>;
}

const readers = { guard: atLeast('spectator'), trashGuard: atLeast('blue') };

function routesFor<New, Changes>(name: string, kind: ResourceKind, writing: Writing<New, Changes>): Route[] {
  const { entity, table } = kind;
  const view: z.ZodType = entity.view;
  const path = `/assessments/{assessment_id}/${table}` as const;
  const one = { entity, path: `${path}/{id}`, name } as const;
  return [
    route({
      method: 'get',
      path,
      operation: `list${name}s`,
      summary: `List the ${table} that you may see`,
      ...readers,
      query: kind.list.query,
      response: pageOf(view),
      handle: ({ ctx, caller, query }) => listResources(ctx, caller, kind, query),
    }),
    route({
      method: 'post',
      path,
      operation: `create${name}`,
      summary: `Create one ${entity.type}`,
      guard: atLeast('blue'),
      body: writing.newBody,
      status: 201,
      response: view,
      handle: ({ ctx, caller, body }) => writing.create(ctx, caller, body),
    }),
    readRoute({
      ...one,
      ...readers,
      locate: async ({ ctx, caller, params }) => (await findResources(ctx, caller, kind, [params.id]))[0],
    }),
    route({
      method: 'put',
      path: one.path,
      operation: `update${name}`,
      summary: `Change one ${entity.type}. Blue may change only its own`,
      guard: atLeast('blue'),
      body: writing.changes,
      response: view,
      handle: ({ ctx, caller, params, body }) => writing.update(ctx, caller, params.id, body),
    }),
    ...deletionRoutes({
      ...one,
      guard: blueDeleter,
      locate: ({ ctx, caller, params }) => getChangeable(ctx, caller, kind, params.id),
    }),
  ];
}

export const resourceRoutes: Route[] = [
  ...routesFor('Tag', tags, { newBody: newTag, changes: tagChanges, create: createTag, update: updateTag }),
  ...routesFor('Asset', assets, { newBody: newAsset, changes: assetChanges, create: createAsset, update: updateAsset }),
];
