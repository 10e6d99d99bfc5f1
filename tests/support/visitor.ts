import { expect } from 'vitest';
import { createClient } from './client.js';

/** A browser without the browser: keeps cookies, whatever their path, and posts forms. Follows no redirect unasked. */
export function createVisitor(server, headers = {}) {
  const client = createClient(server.anonymous.origin, { accept: 'text/html', ...headers });
  const cookies = new Map();

  async function send(method, path, body, extra) {
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
    const response = await client.call(method, `/${path}`, body, { ...(cookie && { cookie }), ...extra });
    for (const line of response.headers['set-cookie'] ?? []) {
      const [, name, value] = line.match(/^([^=]+)=([^;]*)/);
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    return { ...response, location: response.headers.location };
  }

  const get = (path, extra?) => send('GET', path, undefined, extra);
  const follow = async (response) => (response.location ? follow(await get(response.location)) : response);
  const post = (path, fields = {}, extra?) => send('POST', path, new URLSearchParams(fields), extra);
  return { cookies, send, get, post, follow };
}

export async function staffVisitor(server, email_or_username, password) {
  const visitor = createVisitor(server);
  expect((await visitor.post('/login', { email_or_username, password })).status).toBe(303);
  return visitor;
}
