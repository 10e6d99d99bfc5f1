import type { Role } from '../../events/tenancy/role.js';
import type { ReadContext } from '../context.js';
import { contains, hasId, isSet } from '../filters.js';
import { byText, defineList, type ListQuery, type Page } from '../list.js';

const filters = { name: contains('name'), is_preset: isSet('is_preset') };
const sorts = { name: byText('name') };

export const roleList = defineList({ table: 'roles', filters, sorts });

/** An admin's list also names the store. */
export const storeRoleList = defineList({
  table: 'roles',
  filters: { ...filters, store_id: { ...hasId('store_id'), required: true } },
  sorts,
});

export function listRoles({ db }: ReadContext, storeId: string, query: ListQuery): Promise<Page<Role>> {
  return roleList.page(db.selectFrom('roles').selectAll().where('store_id', '=', storeId), query);
}

export function rolesOf({ db }: ReadContext, storeId: string): Promise<Role[]> {
  return db.selectFrom('roles').selectAll().where('store_id', '=', storeId).orderBy('name_key').execute();
}

/** A removed member counts, since a restore must find its role. An erased one can never come back. */
export async function countHolders({ db }: ReadContext, roleId: string): Promise<number> {
  const { count } = await db
    .selectFrom('memberships')
    .innerJoin('users', 'users.id', 'memberships.user_id')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where('memberships.role_id', '=', roleId)
    .where('users.erased_at', 'is', null)
    .executeTakeFirstOrThrow();
  return count;
}
