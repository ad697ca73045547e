// The dashboard's API in this process, on the shared database. It needs no build of the pages.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { encode } from 'next-auth/jwt';
import { memberships } from '@/db/schema/teams';
import type { TeamRole } from '@/server/accounts/teams/teams';
import { sessionCookie, startSession } from '@/server/accounts/users/sessions';
import { createUser } from '@/server/accounts/users/users';
import { trpcHandler } from '@/server/api/trpc';
import { openServices } from '@/server/boot/open-services';
import { stampOrigin } from '@/server/platform/request-origin';
import { required } from '@/server/platform/required';
import { readSettings } from '@/server/platform/settings';
import { type Env, TEST_SECRET } from './processes';
import { sharedServer } from './server';

export type Dashboard = Awaited<ReturnType<typeof openDashboard>>;

export async function openDashboard(env: Env = {}) {
  const services = await openServices(
    readSettings({ DATABASE_URL: sharedServer().databaseUrl, TESSERA_SECRET: TEST_SECRET, ...env }),
  );
  const serve = trpcHandler(services);
  const server = createServer((request, response) => {
    stampOrigin(request, services);
    serve(request, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const caller =
    (headers: Record<string, string>) =>
    async (path: string, input: object = {}) => {
      const response = await fetch(`${url}/api/trpc/${path}`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(input),
      });
      const { result, error } = await response.json();
      return { status: response.status, data: result?.data, message: error?.message };
    };

  async function session(userId: string, sso = false) {
    const { name, secret } = sessionCookie(services);
    return {
      cookie: `${name}=${await encode({ token: { sid: await startSession(services.db, userId), sso }, secret, salt: name })}`,
    };
  }

  /** A new, signed-in user. */
  async function person({
    teamId,
    role = 'owner',
    ...fields
  }: { teamId?: string; role?: TeamRole; email?: string; password?: string; verified?: boolean } = {}) {
    const user = required(
      await createUser(services.db, { email: `${randomUUID()}@example.com`, verified: false, ...fields }),
      'a user',
    );
    if (teamId) await services.db.insert(memberships).values({ teamId, userId: user.id, role });
    const headers = await session(user.id);
    return { ...user, headers, call: caller(headers) };
  }

  async function close() {
    server.close().closeAllConnections();
    await services.close();
  }
  return { url, server, services, caller, session, person, close };
}
