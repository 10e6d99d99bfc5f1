import { z } from 'zod';
import {
  attachFile,
  checkMayAttach,
  getRemovableFile,
  MAX_EVIDENCE_BYTES,
} from '../../commands/assessments/activity-files.js';
import { notFound } from '../../errors/api-error.js';
import { activityFile } from '../../events/assessments/activity-file.js';
import { activityFileList, findActivityFile, listActivityFiles } from '../../queries/assessments/activity-files.js';
import { download } from '../download.js';
import { deletionRoutes, readRoute } from '../entity-routes.js';
import { honourIdempotencyKey } from '../preconditions.js';
import { pageOf, type Route, route } from '../route.js';
import { readUpload } from '../upload.js';
import { ONE_ACTIVITY } from './activities.js';
import { atLeast, blueDeleter } from './guards.js';

const FILES = `${ONE_ACTIVITY}/files` as const;
const oneFile = { entity: activityFile, path: `${FILES}/{file_id}`, name: 'ActivityFile' } as const;
const readers = { guard: atLeast('spectator'), trashGuard: atLeast('blue') };

export const activityFileRoutes: Route[] = [
  route({
    method: 'get',
    path: FILES,
    operation: 'listActivityFiles',
    summary: "List an activity's evidence",
    ...readers,
    query: activityFileList.query,
    response: pageOf(activityFile.view),
    handle: ({ ctx, caller, params, query }) => listActivityFiles(ctx, caller, params.id, query),
  }),
  route({
    method: 'post',
    path: FILES,
    operation: 'attachActivityFile',
    summary: 'Attach a PNG, JPEG or text file of up to 20 MiB',
    guard: atLeast('blue'),
    accepts: 'upload',
    status: 201,
    response: activityFile.view,
    async handle({ ctx, caller, params, http }) {
      // Spares reading an upload that would be refused.
      await checkMayAttach(ctx, caller, params.id);
      const upload = await readUpload(http.req, MAX_EVIDENCE_BYTES);
      await honourIdempotencyKey(ctx, http.req, caller, { name: upload.name, sha256: upload.sha256 });
      return attachFile(ctx, caller, params.id, upload);
    },
  }),
  readRoute({
    ...oneFile,
    ...readers,
    locate: ({ ctx, caller, params }) => findActivityFile(ctx, caller, params.id, params.file_id),
  }),
  route({
    method: 'get',
    path: `${oneFile.path}/download`,
    operation: 'downloadActivityFile',
    summary: 'Download a file as it was uploaded',
    guard: readers.guard,
    response: z.never(),
    produces: ['image/png', 'image/jpeg', 'text/plain'],
    async handle({ ctx, caller, params }) {
      const file = await findActivityFile(ctx, caller, params.id, params.file_id);
      if (!file || file.deletion_id) throw notFound('activity_file');
      return download(file.filename, file.content_type, ctx.files.read(file.sha256));
    },
  }),
  ...deletionRoutes({
    ...oneFile,
    guard: blueDeleter,
    locate: ({ ctx, caller, params }) => getRemovableFile(ctx, caller, params.id, params.file_id),
  }),
];
