import { NODATA, NOTFOUND, Resolver } from 'node:dns/promises';
import { unavailable } from '../../errors/api-error.js';

/** Asks `servers`, or the system's if there are none. A name without records is an answer; a silent server is 503. */
export async function txtRecords(servers: string[], name: string): Promise<string[]> {
  // A new resolver has no cache, so a record that was just published is seen.
  const resolver = new Resolver({ timeout: 1500, tries: 2 });
  if (servers.length > 0) resolver.setServers(servers);
  try {
    return (await resolver.resolveTxt(name)).map((chunks) => chunks.join(''));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === NODATA || code === NOTFOUND) return [];
    throw unavailable(`DNS gave no answer for ${name} (${code}). Try again later.`, error);
  }
}
