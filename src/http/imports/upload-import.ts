import type { HonoRequest } from 'hono';
import type { Context } from '../../commands/context.js';
import { inspectFile, requestImport } from '../../commands/imports/imports.js';
import { type ProductTable, setsStock } from '../../commands/imports/reading/product-table.js';
import { invalid } from '../../errors/api-error.js';
import type { ProductImport } from '../../events/imports/import.js';
import { honourIdempotencyKey } from '../preconditions.js';
import { checkPermission, type StoreCaller } from '../tenancy/guards.js';
import { MAX_UPLOAD_BYTES, storeUpload } from '../upload.js';

/** Takes the request's file and queues its import. A file that is refused is not kept. */
export async function uploadImport(
  ctx: Context,
  caller: StoreCaller,
  request: HonoRequest,
  dryRun: boolean,
): Promise<ProductImport> {
  let table!: ProductTable;
  const file = await storeUpload(ctx.files, request, MAX_UPLOAD_BYTES, async (open, { sha256 }) => {
    await honourIdempotencyKey(ctx, request, caller, { dryRun, sha256 });
    table = await inspectFile(ctx, caller.store_id, open);
    if (!caller.permissions.includes('stock.edit') && (await setsStock(table))) checkPermission(caller, 'stock.edit');
  });
  // Ignoring it would turn a rehearsal into the real thing.
  if ('dry_run' in file.fields) throw invalid('dry_run', 'belongs in the query string, not in the form');
  return requestImport(ctx, caller.store_id, { table, file, dryRun });
}
