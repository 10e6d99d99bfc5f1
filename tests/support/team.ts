import { mailedToken } from '../../src/credentials/mailed-token.js';
import { givenUser, PASSWORD, signInToStore, unique } from './fixtures.js';

/** A preset role by its name, or a new role with a list of permissions. `owner` is signed in to the store. */
export async function givenRole(owner, presetOrPermissions) {
  if (Array.isArray(presetOrPermissions)) {
    return owner.ok.post('/store/team/roles', { name: unique('Role'), permissions: presetOrPermissions });
  }
  return (await owner.ok.get('/store/team/roles')).items.find((role) => role.name === presetOrPermissions);
}

/** The token of a membership's latest invitation, derived as the mail worker derives it, so no worker need run. */
export async function invitationToken(server, membership) {
  const { db, masterKey } = server.services;
  const { event_id } = await db
    .selectFrom('journal')
    .select('event_id')
    .where('entity_id', '=', membership.id)
    .where('type', 'in', ['MemberInvited', 'MemberInvitedAgain'])
    .orderBy('position', 'desc')
    .executeTakeFirstOrThrow();
  return mailedToken(masterKey, event_id);
}

/** A member of what `givenStore` made; `client` is signed in to the store. Pass `email` to invite an existing user. */
export async function givenMember(server, { store, owner }, presetOrPermissions, email = `${unique('member')}@x.test`) {
  const role = await givenRole(owner, presetOrPermissions);
  const invited = await owner.ok.post('/store/team/invite', { email, role_id: role.id });
  const token = await invitationToken(server, invited);
  await server.anonymous.ok.post('/store/team/accept-invitation', { token, password: PASSWORD });
  return {
    role,
    user: await server.admin.ok.get(`/admin/users/${invited.user_id}`),
    membership: await owner.ok.get(`/store/team/members/${invited.id}`),
    client: await signInToStore(server, email, store.store_code),
  };
}

export function givenPlatform(server) {
  return server.admin.ok.post('/admin/platforms', { code: unique('platform'), name: unique('Platform') });
}

/** A new platform and its admin. Put a store in it with `givenStore(server, { platform_ids: [platform.id] })`. */
export async function givenPlatformAdmin(server) {
  const platform = await givenPlatform(server);
  return { platform, ...(await givenUser(server, { role: 'platform_admin', platform_ids: [platform.id] })) };
}
