import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** Stands between one server and the tests' Postgres, as a network that can fail. */
export async function relayTo(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets = new Set<Socket>();
  let state: 'up' | 'refusing' | 'silent' = 'up';

  const forward = (from: Socket, to: Socket) => {
    sockets.add(from);
    from.on('data', (bytes) => state === 'up' && to.write(bytes));
    from.on('error', () => from.destroy());
    from.on('close', () => sockets.delete(from) && to.destroy());
  };
  const relay = createServer({ noDelay: true }, (client) => {
    if (state === 'refusing') return client.destroy();
    const database = connect({ ...target, noDelay: true });
    forward(client, database);
    forward(database, client);
  });
  const become = (next: typeof state) => {
    state = next;
    // Silence tells nobody. Coming back resets the connections that lost bytes.
    if (next !== 'silent') for (const socket of sockets) socket.destroy();
  };

  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    become('refusing');
    relay.close();
  });
  url.port = String((relay.address() as AddressInfo).port);
  return { url: url.href, become };
}
