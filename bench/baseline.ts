// What Retrace is measured against: the same three product routes as plain CRUD, on the same stack and database.
import { webcrypto } from 'node:crypto';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { jwtVerify } from 'jose';
import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import { newProduct, productChanges } from '../src/commands/commerce/products.js';
import { product } from '../src/events/commerce/product.js';
import { connectionConfig } from '../src/postgres/connection.js';
import { caseless } from '../src/text/caseless.js';

const env = z.object({ DATABASE_URL: z.string(), JWT_SECRET_KEY: z.string(), PORT: z.coerce.number() });
const { DATABASE_URL, JWT_SECRET_KEY, PORT } = env.parse(process.env);

const pool = new pg.Pool({ ...connectionConfig(DATABASE_URL), max: 15, options: '-c search_path=baseline -c jit=off' });
const db = new Kysely<Record<'users' | 'products', Record<string, unknown>>>({
  dialect: new PostgresDialect({ pool }),
});
const hmac = { name: 'HMAC', hash: 'SHA-256' };
const key = await webcrypto.subtle.importKey('raw', Buffer.from(JWT_SECRET_KEY), hmac, false, ['verify']);

const shown = Object.keys(product.view.shape);
const claims = z.object({ sub: z.guid(), store_id: z.guid() });
const listQuery = z.strictObject({
  name: z.string().regex(/^[^%_\\]*$/),
  limit: z.coerce.number().int().min(1).max(1000),
  offset: z.coerce.number().int().min(0).default(0),
});

const app = new Hono<{ Variables: { caller: z.infer<typeof claims> } }>().basePath('/api/v1/store/products');

app.use(async (http, next) => {
  const token = http.req.header('authorization')?.slice('Bearer '.length) ?? '';
  const caller = claims.parse((await jwtVerify(token, key, { algorithms: ['HS256'] })).payload);
  const user = await db.selectFrom('users').select(['is_active']).where('id', '=', caller.sub).executeTakeFirst();
  if (!user?.is_active) throw new HTTPException(401);
  http.set('caller', caller);
  await next();
});

app.post('/', async (http) => {
  const { sub, store_id } = http.get('caller');
  const body = newProduct.parse(await http.req.json());
  const now = new Date();
  const audit = { version: 1, created_at: now, created_by: sub, updated_at: now, updated_by: sub };
  const row = { id: uuid(), store_id, is_active: true, options: {}, stock: 0, ...body, ...audit };
  const insert = db.insertInto('products').values({ ...row, sku_key: caseless(body.sku) });
  return http.json(await insert.returning(shown).executeTakeFirstOrThrow(), 201);
});

app.put('/:id', async (http) => {
  const { sub, store_id } = http.get('caller');
  const changes = productChanges.parse(await http.req.json());
  const row = await db
    .updateTable('products')
    .set({ ...changes, version: sql`version + 1`, updated_at: new Date(), updated_by: sub })
    .where('id', '=', z.guid().parse(http.req.param('id')))
    .where('store_id', '=', store_id)
    .where('deletion_id', 'is', null)
    .returning(shown)
    .executeTakeFirst();
  return row ? http.json(row) : http.notFound();
});

app.get('/', async (http) => {
  const { name, limit, offset } = listQuery.parse(http.req.query());
  const matching = db
    .selectFrom('products')
    .where('store_id', '=', http.get('caller').store_id)
    .where('deletion_id', 'is', null)
    .where(sql<boolean>`lower(name) like lower(${`%${name}%`})`);
  const items = await matching.select(shown).orderBy('created_at').orderBy('id').offset(offset).limit(limit).execute();
  const { total } = await matching.select(sql<number>`count(*)`.as('total')).executeTakeFirstOrThrow();
  return http.json({ items, total, page: offset / limit + 1, size: limit, pages: Math.ceil(total / limit) });
});

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: PORT }, () => console.log('The baseline is running.'));
