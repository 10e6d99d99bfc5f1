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

/** Whoever could change the team could give itself anything, so no role may hold these. */
export const ownerOnlyPermissions: Permission[] = ['team.invite', 'team.edit', 'team.remove'];

const allOf = (...areas: PermissionArea[]): Permission[] =>
  allPermissions.filter((permission) => areas.some((area) => permission.startsWith(`${area}.`)));

/** Each once, in the catalog's order, so that two lists of the same permissions are equal. */
export const inCatalogOrder = (permissions: readonly string[]): Permission[] =>
  allPermissions.filter((permission) => permissions.includes(permission));

/** What a new store's roles start with. `StoreCreated` records them, so a change here affects only later stores. */
export const presetRoles: Record<string, Permission[]> = {
  manager: [
    ...allOf('dashboard', 'products', 'stock', 'orders', 'marketing', 'reports', 'imports'),
    'customers.view',
    'customers.edit',
    'customers.export',
    'settings.view',
    'settings.theme',
  ],
  staff: [
    'dashboard.view',
    'products.view',
    'products.create',
    'products.edit',
    'stock.view',
    'stock.edit',
    'orders.view',
    'orders.edit',
    'customers.view',
    'customers.edit',
  ],
  support: ['dashboard.view', 'products.view', 'orders.view', 'orders.edit', 'customers.view', 'customers.edit'],
  viewer: ['dashboard.view', 'products.view', 'stock.view', 'orders.view', 'customers.view', 'reports.view'],
  marketing: ['dashboard.view', 'customers.view', 'customers.export', ...allOf('marketing'), 'reports.view'],
};
