import type { Permission, PermissionArea } from '../../../events/tenancy/permissions.js';

/** The catalog in one language. The type makes a missing permission a compile error. */
export type PermissionWords = Record<PermissionArea, string> & Record<Permission, [label: string, description: string]>;
