import { createHash, randomBytes } from 'node:crypto';
import { Hono } from 'hono';
import { describe, expect, it } from 'vitest';
import { download } from '../../src/http/download.js';
import { storeUpload } from '../../src/http/upload.js';
import { useServer } from '../support/server.js';

const LIMIT = 600_000;
const server = useServer();

const app = new Hono()
  .post('/', async (http) => http.json(await storeUpload(server.services.files, http.req, LIMIT)))
  .get('/:hash', (http) => download('résumé "1".txt', 'text/plain', server.services.files.read(http.req.param('hash'))))
  .onError((error, http) => http.json({ message: error.message }, error.status ?? 500));

const post = (body, headers?) => app.request('/', { method: 'POST', body, headers });
const count = async (table) => (await server.sql(`select count(*)::int from ${table}`))[0].count;

function form(...parts) {
  const data = new FormData();
  for (const [field, bytes, name = 'a.bin'] of parts) data.append(field, new Blob([bytes]), name);
  return data;
}

describe('an upload', () => {
  it('is stored once however it is sent, and reads back whole', async () => {
    const bytes = randomBytes(LIMIT);
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    const answers = await Promise.all([
      post(form(['other', 'x'], ['file', bytes, 'C:\\lists\\été.csv'])),
      post(bytes, { 'content-disposition': "attachment; filename*=UTF-8''%C3%A9t%C3%A9.csv" }),
    ]);
    for (const answer of answers) expect(await answer.json()).toMatchObject({ sha256, size: LIMIT, name: 'été.csv' });
    expect([await count('files'), await count('file_chunks')]).toEqual([1, 3]);

    const saved = await app.request(`/${sha256}`);
    expect(saved.headers.get('content-disposition')).toContain("UTF-8''r%C3%A9sum%C3%A9%20%221%22.txt");
    expect(Buffer.from(await saved.arrayBuffer()).equals(bytes)).toBe(true);
  });

  const multipart = { 'content-type': 'multipart/form-data; boundary=b' };
  it.each([
    ['too large', 413, () => post(randomBytes(LIMIT + 1))],
    ['too large, in a form', 413, () => post(form(['file', randomBytes(LIMIT + 1)]))],
    ['too large, in another field', 413, () => post(form(['other', randomBytes(2 * LIMIT)]))],
    ['empty', 422, () => post('')],
    ['in another field', 422, () => post(form(['upload', 'x']))],
    ['given twice', 422, () => post(form(['file', 'x'], ['file', 'y']))],
    ['without a boundary', 400, () => post('x', { 'content-type': 'multipart/form-data' })],
    ['no form at all', 400, () => post('x', multipart)],
    ['cut short', 400, () => post('--b\r\nContent-Disposition: form-data; name="file"\r\n\r\nabc', multipart)],
  ])('is refused and leaves nothing if it is %s', async (_, status, send) => {
    const before = await count('files');
    expect((await send()).status).toBe(status);
    expect(await count('files')).toBe(before);
  });

  it('is not passed off as whole once it is damaged', async () => {
    const { sha256 } = await server.services.files.put([Buffer.from('evidence')]);
    await server.sql("update file_chunks set bytes = 'forgery' where bytes = 'evidence'");
    await expect((await app.request(`/${sha256}`)).text()).rejects.toThrow(/damaged/);
  });
});
