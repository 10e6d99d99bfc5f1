import { describe, expect, it } from 'vitest';
import { systemContext } from '../../src/commands/context.js';
import { runImport } from '../../src/commands/imports/run-import.js';
import { givenStore } from '../support/fixtures.js';
import { useServer } from '../support/server.js';
import { givenMember } from '../support/team.js';
import { countProducts, lines, upload } from './support.js';

const server = useServer();

describe('an import', () => {
  it('needs both its permissions, stock.edit for stock, and needs them still when it runs', async () => {
    const shop = await givenStore(server);
    const { client, role, user } = await givenMember(server, shop, ['products.import']);
    const allow = (...permissions) => shop.owner.ok.put(`/store/team/roles/${role.id}`, { permissions });
    const send = (stock) => upload(client, lines('sku,name,price,stock', `A,Mug,1,${stock}`));
    const lacking = async (stock) => (await send(stock)).body.details.required_permission;

    expect(await lacking('')).toBe('imports.create');
    await allow('imports.create');
    expect(await lacking('')).toBe('products.import');
    await allow('products.import', 'imports.create');
    expect(await lacking('0')).toBe('stock.edit');
    const withoutStock = (await send('')).body;

    await allow('products.import', 'imports.create', 'stock.edit');
    const withStock = (await send('5')).body;
    await allow('products.import', 'imports.create');

    async function statusAfterRunning({ id }) {
      await runImport(systemContext(server.services, { type: 'user', id: user.id }), id);
      return (await shop.owner.ok.get(`/store/imports/${id}`)).status;
    }
    expect([await statusAfterRunning(withStock), await countProducts(shop.owner)]).toEqual(['failed', 0]);
    expect([await statusAfterRunning(withoutStock), await countProducts(shop.owner)]).toEqual(['completed', 1]);
  });
});
