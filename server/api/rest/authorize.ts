import { API_KEY_PREFIX, type ApiKey, isInForce, reaches } from '@/server/accounts/keys/api-keys';
import type { Scope } from '@/server/accounts/keys/scopes';
import { SDK_KEY_PREFIX } from '@/server/accounts/keys/sdk-keys';
import { recordAudit } from '@/server/accounts/teams/audit';
import type { Sender } from '@/server/ingest/load-senders';
import { findApp, noSuchApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { cutOff } from '../cut-off';
import { revocable } from './revocable';
import type { Call, Reply, Route } from './route';

/** The one gate of the REST API: checks key, scope and team, and then calls the handler. */
export async function callAuthorized(route: Route, call: Call): Promise<Reply> {
  if (route.access === 'public') return route.handle(call);

  const caller = await identify(call);
  if (route.access === 'sdk') {
    if ('keyring' in caller) return route.handle(call, caller);
    throw new Refusal(
      'forbidden',
      "This route takes the app's SDK key. An API key is secret, and must not ship in an app.",
    );
  }
  if ('keyring' in caller)
    throw new Refusal('forbidden', 'An SDK key can only send events and fetch links. Use an API key.');
  call.services.keyLimit.count(caller.id, call.rateLimits);
  if (route.access === 'team') {
    requireScope(caller, route.scope);
    return audited(route, call, caller, await route.handle(call, caller));
  }

  const app = await call.services.apps.find(call.params.appId ?? '');
  if (!app || !reaches(caller, app)) throw noSuchApp();
  requireScope(caller, route.scope);
  call.services.outages.refuseIfAway(app.id);
  const reply = await audited(route, call, caller, await route.handle(call, app), app.name);
  if (!route.downloads) return reply;
  // A download can take long to make and to send, and its key or its app may end meanwhile.
  const { db } = call.services;
  const isAllowed = async (): Promise<boolean> =>
    (await isInForce(db, caller.id)) && (await findApp(db, app.id)) !== undefined;
  if (!(await isAllowed())) throw unknownKey();
  return revocable(reply, isAllowed, () => cutOff(call.request));
}

function requireScope(key: ApiKey, scope: Scope | undefined): void {
  if (scope && !key.scopes.includes(scope))
    throw new Refusal('forbidden', `This API key lacks the scope ${scope}. Create one that has it.`);
}

async function audited(route: Route, call: Call, key: ApiKey, reply: Reply, app?: string): Promise<Reply> {
  if (route.method === 'GET' || route.routine || reply.audit === false) return reply;
  await recordAudit(call.services.db, key.teamId, {
    actor: `API key ${key.name} (…${key.hint})`,
    action: route.summary,
    app,
    about: [reply.json, reply.audit, call.params],
  });
  return reply;
}

const unknownKey = (): Refusal =>
  new Refusal(
    'unauthenticated',
    'This key is unknown, expired or revoked. Copy a current one from the dashboard.',
  );

async function identify({ request, services }: Call): Promise<Sender | ApiKey> {
  const key = /^bearer\s+(\S{1,100})\s*$/i.exec(request.headers.authorization ?? '')?.[1];
  if (!key) throw new Refusal('unauthenticated', 'Send a key in the header "Authorization: Bearer KEY".');
  let caller: Sender | ApiKey | undefined;
  if (key.startsWith(SDK_KEY_PREFIX)) caller = await services.senders.ofKey(key);
  if (key.startsWith(API_KEY_PREFIX)) caller = await services.apiKeys.find(key);
  if (!caller) throw unknownKey();
  return caller;
}
