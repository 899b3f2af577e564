import type { ClientTopic } from '../../support/clients.js';
import { User } from '../../support/models.js';
import { createUser, expectFailure, SINGLE_NODE } from '../../support/sessions.js';
import { expectStatus, inCollection } from '../../support/wire.js';

export const databases: ClientTopic = (it) => {
  it('creates a database, works in it and deletes it (NET-4, NET-5, NET-8)', async ({
    store,
    sdk,
    http,
    throwawayName,
  }) => {
    const name = throwawayName();
    const created = await store.maintenance.server.send(new sdk.CreateDatabaseOperation({ databaseName: name }));
    expect(created).toMatchObject({ name, raftCommandIndex: expect.any(Number) });
    await createUser(store, { database: name }, 'users/1');
    expect(await store.openSession(name).load('users/1', User)).toMatchObject({ name: 'Ann' });
    expect(await store.openSession().load('users/1', User)).toBeNull();
    const removal = new sdk.DeleteDatabasesOperation({ databaseNames: [name], hardDelete: true });
    expect((await store.maintenance.server.send(removal)).raftCommandIndex).toBeGreaterThan(created.raftCommandIndex);
    expectStatus(await http.get(`/admin/databases?name=${name}`), 404);
  });

  it('cannot create a database twice (NET-6)', async ({ store, sdk, db }) => {
    const creation = store.maintenance.server.send(new sdk.CreateDatabaseOperation({ databaseName: db.name }));
    expect((await expectFailure(creation, 'ConcurrencyException')).message).toContain('already exists');
  });

  it('names a database that does not exist (ERR-6, ERR-9)', async ({ store, throwawayName }) => {
    const name = throwawayName();
    const error = await expectFailure(store.openSession(name).load('users/1'), 'DatabaseDoesNotExistException');
    expect(error.message).toContain(name);
  });

  it('notices that its database was deleted (ERR-7)', async ({ store, db, http }) => {
    await createUser(store, SINGLE_NODE, 'users/1');
    await http.send('DELETE', '/admin/databases', { body: { DatabaseNames: [db.name], HardDelete: true } });
    await expectFailure(store.openSession().load('users/1'), 'DatabaseDoesNotExistException');
  });

  it("names other errors after their type, and keeps the server's words (ERR-10, DOC-47)", async ({ store, db }) => {
    await db.write('users/1', inCollection('Orders'));
    const error = await expectFailure(
      createUser(store, SINGLE_NODE, 'users/1'),
      /DocumentCollectionMismatchException$/,
    );
    expect(error.message).toContain('via update is not supported');
  });
};
