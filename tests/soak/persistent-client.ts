import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '../support/client.js';

const RETRY_PAUSE_MS = 150;

/**
 * Calls as docs/api.md tells a client to: after a 503 or a lost connection it repeats the request, on any node, and a
 * POST under the same `Idempotency-Key`. Any 500 is added to `surprises`, and repeated as well.
 */
export function persistentClient({ origins, random, signal }) {
  const tally = { acknowledged: 0, repeated: 0, surprises: [] };

  /** `ifRepeated` is the refusal that means success, if an earlier try may have got through. */
  async function send({ headers }, method, path, body?, ifRepeated?) {
    const key = method === 'POST' ? { 'idempotency-key': randomUUID() } : {};
    for (let isRepeat = false; ; isRepeat = true) {
      const node = createClient(random.pick(origins), headers);
      const response = await node.call(method, path, body, key).catch(() => null);
      const code = response?.body.error_code;
      if (response?.status < 300 || (isRepeat && code && code === ifRepeated)) {
        if (method !== 'GET') tally.acknowledged += 1;
        return response.body;
      }
      if (response && response.status !== 503) {
        const told = `${method} ${path}${isRepeat ? ', repeated' : ''}: ${JSON.stringify(response.body)}`;
        if (response.status < 500) throw new Error(told);
        tally.surprises.push(told);
      }
      tally.repeated += 1;
      await sleep(RETRY_PAUSE_MS, null, { signal });
    }
  }

  return { send, tally };
}
