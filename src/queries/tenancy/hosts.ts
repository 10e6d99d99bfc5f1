import type { Settings } from '../../settings/settings.js';
import { caseless } from '../../text/caseless.js';

export type HostSettings = Pick<Settings, 'PLATFORM_DOMAIN' | 'PUBLIC_URL'>;

/** Names that would pass for the platform's own hosts or paths. */
export const RESERVED_LABELS = new Set(
  `account admin api app assets audit auth cdn console docs ftp health help imap localhost login mail metrics
  smtp static status store stores support www`.split(/\s+/),
);

/** A `Host` header without its port, case and trailing dot. */
export const hostnameOf = (host: string): string => caseless(host).replace(/\.?(:\d*)?$/, '');

export const isStaffHost = (settings: HostSettings, hostname: string): boolean =>
  hostname === hostnameOf(new URL(settings.PUBLIC_URL).hostname);

/** Whether the name is the installation's own, and so can never be a store's custom domain. */
export function isOwnHost(settings: HostSettings, hostname: string): boolean {
  return `.${hostname}`.endsWith(`.${settings.PLATFORM_DOMAIN}`) || isStaffHost(settings, hostname);
}

/** The subdomain that a store would have at this host, or null if no store can be there. */
export function subdomainAt(settings: HostSettings, hostname: string): string | null {
  const suffix = `.${settings.PLATFORM_DOMAIN}`;
  if (!hostname.endsWith(suffix) || isStaffHost(settings, hostname)) return null;
  const label = hostname.slice(0, -suffix.length);
  return RESERVED_LABELS.has(label) ? null : label;
}
