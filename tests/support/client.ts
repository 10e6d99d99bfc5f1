import { request as httpRequest } from 'node:http';
import { expect } from 'vitest';

function encode(body) {
  if (body === undefined) return {};
  if (body instanceof URLSearchParams) return { payload: body.toString(), type: 'application/x-www-form-urlencoded' };
  if (body instanceof Uint8Array) return { payload: body, type: 'application/octet-stream' };
  return { payload: typeof body === 'string' ? body : JSON.stringify(body), type: 'application/json' };
}

/** Uses node:http, since fetch will not send a Host header of our choosing. */
function send(url, method, body, headers) {
  const { payload, type } = encode(body);
  return new Promise((resolve, reject) => {
    const request = httpRequest(
      url,
      { method, headers: { ...(type && { 'content-type': type }), ...headers } },
      async (response) => {
        try {
          const bytes = Buffer.concat(await response.toArray());
          const isJson = response.headers['content-type']?.startsWith('application/json');
          resolve({
            status: response.statusCode,
            headers: response.headers,
            position: Number(response.headers['x-event-position']),
            bytes,
            body: isJson ? JSON.parse(bytes.toString()) : bytes.toString(),
          });
        } catch (error) {
          reject(error);
        }
      },
    );
    request.on('error', reject).end(payload);
  });
}

/**
 * `client.get(path)` and the like answer `{status, headers, body, position}`; `client.ok.get(path)` insists on
 * success and answers the body. Paths are under /api/v1, unless they start with `//`.
 */
export function createClient(origin, defaults = {}) {
  const call = (method, path, body?, headers?) =>
    send(path.startsWith('//') ? origin + path.slice(1) : `${origin}/api/v1${path}`, method, body, {
      ...defaults,
      ...headers,
    });

  const verbs = (perform) => ({
    get: (path, headers?) => perform('GET', path, undefined, headers),
    post: (path, body?, headers?) => perform('POST', path, body, headers),
    put: (path, body?, headers?) => perform('PUT', path, body, headers),
    delete: (path, headers?) => perform('DELETE', path, undefined, headers),
  });

  return {
    origin,
    headers: defaults,
    call,
    ...verbs(call),
    ok: verbs(async (method, path, body, headers) => {
      const response = await call(method, path, body, headers);
      expect(response.status, `${method} ${path}: ${JSON.stringify(response.body)}`).toBeLessThan(300);
      return response.body;
    }),
    with: (headers) => createClient(origin, { ...defaults, ...headers }),
    as: (token) => createClient(origin, { ...defaults, authorization: `Bearer ${token}` }),
  };
}

/** `expect(refusal(response)).toBe('404 STORE_NOT_FOUND')` */
export const refusal = (response) => `${response.status} ${response.body.error_code}`;

export async function signIn(client, username, password) {
  const { access_token } = await client.ok.post('/auth/token', new URLSearchParams({ username, password }));
  return client.as(access_token);
}
