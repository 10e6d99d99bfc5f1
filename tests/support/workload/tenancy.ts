import { givenVerifiedDomain } from '../dns.js';
import { PASSWORD, unique } from '../fixtures.js';
import { givenPlatform, givenRole, invitationToken } from '../team.js';
import { asPerson } from './identity.js';
import { exercise, keep, openShop, populate, someName, switchOffAndOn } from './things.js';

async function buildTeam(world, { owner }) {
  const { admin, anonymous, random } = world;
  const [role, spare] = [await givenRole(owner, ['products.view']), await givenRole(owner, ['orders.view'])];
  await owner.ok.put(`/store/team/roles/${role.id}`, { name: someName(world), permissions: ['stock.view'] });
  await owner.ok.delete(`/store/team/roles/${spare.id}`);
  const roleIds = (await owner.ok.get('/store/team/roles')).items.map(({ id }) => id);
  const anotherRole = () => ({ role_id: random.pick(roleIds.filter((id) => id !== role.id)) });

  const invitation = { email: `${unique('member')}@x.test`, role_id: role.id };
  await owner.ok.post('/store/team/invite', invitation);
  const member = await owner.ok.post('/store/team/invite', invitation);
  const token = await invitationToken(world, member);
  await anonymous.ok.post('/store/team/accept-invitation', { token, password: PASSWORD, first_name: someName(world) });
  await switchOffAndOn(owner, `/store/team/members/${member.id}`);
  await exercise(world, owner, `/store/team/members/${member.id}`, { edit: anotherRole });
  await exercise(world, admin, `/admin/users/${member.user_id}`, asPerson(world));

  world.moves.push(async () => {
    const response = await owner.post('/store/team/invite', { email: `${unique('guest')}@x.test`, ...anotherRole() });
    if (response.status >= 300) return response;
    keep(world, owner, `/store/team/members/${response.body.id}`, { edit: anotherRole });
    keep(world, admin, `/admin/users/${response.body.user_id}`, asPerson(world));
    return response;
  });
}

async function dressStore(world, { owner }) {
  const { dns, random } = world;
  const paths = [];
  for (let count = 0; count < 3; count++) {
    const { id } = await givenVerifiedDomain(dns, owner, { domain: `${unique('shop')}.example.com` });
    paths.push(`/store/domains/${id}`);
    await owner.ok.put(paths.at(-1), { is_primary: true });
  }
  await owner.ok.put(paths[2], { is_primary: false });
  await switchOffAndOn(owner, paths[1]);
  await owner.ok.delete(paths.pop());

  await owner.ok.put('/store/theme/preset', { preset_name: 'nature' });
  await owner.ok.put('/store/theme', { colors: { primary: '#123456' } });
  world.moves.push(
    () => owner.put(random.pick(paths), { [random.pick(['is_primary', 'is_active'])]: random.chance(0.7) }),
    () => owner.put('/store/theme', { colors: { accent: `#${random.int(100, 999)}` } }),
  );
}

export async function tenancyStory(world) {
  const { admin } = world;
  await populate(world, admin, '/admin/platforms', () => ({ code: unique('platform'), name: someName(world) }));
  const shop = await openShop(world);
  const [merchantPath, storePath] = [`/admin/merchants/${shop.merchant.id}`, `/admin/stores/${shop.store.id}`];
  await admin.ok.post('/store/auth/switch', { store_code: shop.store.store_code });
  await buildTeam(world, shop);
  await dressStore(world, shop);

  const platform_ids = [(await givenPlatform(world)).id];
  await admin.ok.put(merchantPath, { platform_ids });
  await admin.ok.put(storePath, { platform_ids, subdomain: unique('moved') });
  await switchOffAndOn(admin, storePath);
  await exercise(world, admin, storePath);
  await exercise(world, admin, merchantPath);

  const newMerchant = () => ({ name: someName(world), owner_email: `${unique('owner')}@x.test` });
  const sold = await populate(world, admin, '/admin/merchants', newMerchant);
  await admin.ok.put(`/admin/merchants/${sold.id}`, { owner_email: `${unique('buyer')}@x.test` });
  const newStore = () => ({ merchant_id: shop.merchant.id, store_code: unique('branch'), name: someName(world) });
  await populate(world, admin, '/admin/stores', newStore);
}
