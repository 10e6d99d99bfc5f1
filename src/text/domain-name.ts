import { z } from 'zod';

/** DNS allows 253 characters, and the verification record's name needs 16 of them. */
const MAX_LENGTH = 237;

const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';

/** The last label starts with a letter, which rules out IP addresses. */
const DOMAIN = new RegExp(`^(?:${LABEL}\\.)+(?=[a-z])${LABEL}$`);

/** The host of a name or a pasted URL as a browser would send it: lower case, punycode. Empty if there is none. */
function hostIn(text: string): string {
  const address = /^https?:\/\//i.test(text) ? text : `https://${text}`;
  if (!URL.canParse(address)) return '';
  const { hostname, username, password } = new URL(address);
  return username || password ? '' : hostname.replace(/\.$/, '');
}

export const domainName = z
  .string()
  .trim()
  .max(2048, { abort: true })
  .overwrite(hostIn)
  .refine((name) => name.length <= MAX_LENGTH, { error: `must be at most ${MAX_LENGTH} characters`, abort: true })
  .refine((name) => DOMAIN.test(name), 'must be a domain name, such as shop.example.com')
  .meta({ example: 'shop.example.com' });

/** Without the brackets that a URL puts around an IPv6 address. */
export const bareHost = (url: URL): string => url.hostname.replace(/^\[|\]$/g, '');
