import { Agent, request } from 'node:http';

/** The fields of any response that the benchmark reads. */
export interface Reply {
  id: string;
  access_token: string;
  sku: string;
  price_cents: number;
  status: string;
  total: number;
  created: number;
  items: Reply[];
  affected: Record<string, number>;
}

export interface Client {
  /** Throws unless the answer is a success. Paths are under `/api/v1`, and a string is sent as it is. */
  send(method: string, path: string, body?: object | string): Promise<Reply>;
  as(token: string): Client;
  token: string | undefined;
}

const agent = new Agent({ keepAlive: true, timeout: 4000 });

export function createClient(port: number, token?: string): Client {
  const authorization = token ? { authorization: `Bearer ${token}` } : {};

  function send(method: string, path: string, body?: object | string): Promise<Reply> {
    const isText = typeof body === 'string';
    const headers = { ...authorization, 'content-type': isText ? 'text/csv' : 'application/json' };
    return new Promise((resolve, reject) => {
      const sent = request({ host: '127.0.0.1', port, agent, method, path: `/api/v1${path}`, headers }, (response) => {
        let text = '';
        response.setEncoding('utf8').on('data', (chunk) => {
          text += chunk;
        });
        response.on('error', reject).on('end', () => {
          if ((response.statusCode ?? 500) < 300) resolve(JSON.parse(text));
          else reject(new Error(`${method} ${path} answered ${response.statusCode}: ${text}`));
        });
      });
      sent.on('error', reject).end(isText ? body : JSON.stringify(body));
    });
  }

  return { send, token, as: (other) => createClient(port, other) };
}
