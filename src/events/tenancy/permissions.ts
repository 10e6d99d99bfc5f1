export const permissionAreas = {
  dashboard: ['view'],
  products: ['view', 'create', 'edit', 'delete', 'import', 'export'],
  stock: ['view', 'edit', 'transfer'],
  orders: ['view', 'edit', 'cancel', 'refund'],
  customers: ['view', 'edit', 'delete', 'export'],
  marketing: ['view', 'create', 'send'],
  reports: ['view', 'financial', 'export'],
  settings: ['view', 'edit', 'theme', 'domains'],
  team: ['view', 'invite', 'edit', 'remove'],
  imports: ['view', 'create', 'cancel'],
  audit: ['view'],
} as const;

export type PermissionArea = keyof typeof permissionAreas;
export type Permission = {
  [Area in PermissionArea]: `${Area}.${(typeof permissionAreas)[Area][number]}`;
}[PermissionArea];

export const allPermissions = Object.entries(permissionAreas).flatMap(([area, actions]) =>
  actions.map((action) => `${area}.${action}`),
) as Permission[];
