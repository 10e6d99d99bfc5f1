import {
  admins,
  adminsAndAuditors,
  anyone,
  merchantOwners,
  needs,
  sending,
  storeOwner,
  storeTeam,
  superAdmins,
  unversioned,
} from '../audiences.js';

/** The presets fail earlier, for want of `team.view`. */
const removersOfMembers = { ...needs('team.remove'), outcomes: needs('team.view').outcomes };
const renamed = { name: 'Renamed' };
const newRole = { name: 'New role', permissions: ['orders.refund'] };
const recoloured = { colors: { primary: '#123456' } };
const newDomain = { domain: 'new.example.com' };

// biome-ignore format: a table
export const tenancy = {
  'GET /admin/platforms':                                   admins,
  'GET /admin/platforms?include_deleted=true':              superAdmins,
  'POST /admin/platforms':                                  superAdmins,
  'GET /admin/platforms/{platform}':                        admins,
  'GET /admin/platforms/{platform}?include_deleted=true':   superAdmins,
  'PUT /admin/platforms/{platform}':                        sending(renamed, superAdmins),
  'DELETE /admin/platforms/{platform}':                     superAdmins,
  'PUT /admin/platforms/{platform}/restore':                superAdmins,

  'GET /admin/merchants':                                   admins,
  'GET /admin/merchants?include_deleted=true':              admins,
  'POST /admin/merchants':                                  admins,
  'GET /admin/merchants/{merchant}':                        admins,
  'GET /admin/merchants/{merchant}?include_deleted=true':   admins,
  'PUT /admin/merchants/{merchant}':                        sending(renamed, admins),
  'DELETE /admin/merchants/{merchant}':                     admins,
  'DELETE /admin/merchants/{merchant}?dry_run=true':        admins,
  'PUT /admin/merchants/{merchant}/restore':                admins,
  'GET /merchant':                                          merchantOwners,
  'GET /merchant?merchant_id={merchant}':                   merchantOwners,
  'GET /merchant/stores':                                   merchantOwners,

  'GET /admin/stores':                                      admins,
  'GET /admin/stores?include_deleted=true':                 admins,
  'POST /admin/stores':                                     admins,
  'GET /admin/stores/{store}':                              admins,
  'GET /admin/stores/{store}?include_deleted=true':         admins,
  'PUT /admin/stores/{store}':                              sending(renamed, admins),
  'DELETE /admin/stores/{store}':                           admins,
  'DELETE /admin/stores/{store}?dry_run=true':              admins,
  'PUT /admin/stores/{store}/restore':                      admins,
  'GET /store/settings':                                    needs('settings.view'),
  'PUT /store/settings':                                    sending(renamed, needs('settings.edit')),

  'GET /admin/deletions':                                   adminsAndAuditors,
  'GET /admin/deletions/{deletion}':                        adminsAndAuditors,

  'GET /store/team/me/permissions':                         storeTeam,
  'GET /store/team/permissions/catalog':                    needs('team.view'),
  'GET /store/team/roles':                                  needs('team.view'),
  'POST /store/team/roles':                                 unversioned(sending(newRole, storeOwner)),
  'GET /store/team/roles/{role}':                           needs('team.view'),
  'PUT /store/team/roles/{role}':                           sending(newRole, storeOwner),
  'DELETE /store/team/roles/{role}':                        storeOwner,
  'POST /store/team/invite':                                needs('team.invite'),
  'POST /store/team/accept-invitation':                     anyone,
  'GET /store/team/members':                                needs('team.view'),
  'GET /store/team/members?include_deleted=true':           removersOfMembers,
  'GET /store/team/members/{member}':                       needs('team.view'),
  'GET /store/team/members/{member}?include_deleted=true':  removersOfMembers,
  'PUT /store/team/members/{member}':                       sending({ is_active: false }, needs('team.edit')),
  'DELETE /store/team/members/{member}':                    needs('team.remove'),
  'PUT /store/team/members/{member}/restore':               needs('team.remove'),

  'GET /admin/store-roles/permissions/catalog':             admins,
  'GET /admin/store-roles?store_id={store}':                admins,
  'POST /admin/store-roles?store_id={store}':               unversioned(sending(newRole, admins)),
  'GET /admin/store-roles/{role}?store_id={store}':         admins,
  'PUT /admin/store-roles/{role}?store_id={store}':         sending(newRole, admins),
  'DELETE /admin/store-roles/{role}?store_id={store}':      admins,

  'GET /store/domains':                                     needs('settings.domains'),
  'POST /store/domains':                                    unversioned(sending(newDomain, needs('settings.domains'))),
  'GET /store/domains/{domain}':                            needs('settings.domains'),
  'PUT /store/domains/{domain}':                            needs('settings.domains'),
  'DELETE /store/domains/{domain}':                         needs('settings.domains'),
  'GET /store/domains/{domain}/verification-instructions':  needs('settings.domains'),
  'POST /store/domains/{domain}/verify':                    needs('settings.domains'),

  'GET /admin/stores/{store}/domains':                      admins,
  'POST /admin/stores/{store}/domains':                     unversioned(sending(newDomain, admins)),
  'GET /admin/stores/{store}/domains/{domain}':             admins,
  'PUT /admin/stores/{store}/domains/{domain}':             admins,
  'DELETE /admin/stores/{store}/domains/{domain}':          admins,
  'GET /admin/stores/{store}/domains/{domain}/verification-instructions': admins,
  'POST /admin/stores/{store}/domains/{domain}/verify':     admins,

  'GET /store/theme':                                       needs('settings.theme'),
  'PUT /store/theme':                                       sending(recoloured, needs('settings.theme')),
  'GET /store/theme/presets':                               needs('settings.theme'),
  'PUT /store/theme/preset':                                sending({ preset_name: 'nature' }, needs('settings.theme')),
  'GET /admin/stores/{store}/theme':                        admins,
  'PUT /admin/stores/{store}/theme':                        sending(recoloured, admins),
  'GET /admin/stores/{store}/theme/presets':                admins,
  'PUT /admin/stores/{store}/theme/preset':                 sending({ preset_name: 'nature' }, admins),
  'GET /shop/theme':                                        anyone,
};
