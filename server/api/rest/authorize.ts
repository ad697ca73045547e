import { API_KEY_PREFIX, type ApiKey, isInForce, reaches } from '@/server/accounts/keys/api-keys';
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
  if (route.access === 'team') return route.handle(call, caller);

  const app = await call.services.apps.find(call.params.appId ?? '');
  if (!app || !reaches(caller, app)) throw noSuchApp();
  if (route.scope && !caller.scopes.includes(route.scope)) {
    throw new Refusal('forbidden', `This API key lacks the scope ${route.scope}. Create one that has it.`);
  }
  call.services.outages.refuseIfAway(app.id);
  const reply = await route.handle(call, app);
  if (route.method !== 'GET' && !route.routine && reply.audit !== false) {
    const actor = `API key ${caller.name} (…${caller.hint})`;
    await recordAudit(call.services.db, app.teamId, {
      actor,
      action: route.summary,
      app: app.name,
      about: [reply.json, reply.audit, call.params],
    });
  }
  if (!route.downloads) return reply;
  // A download can take long to make and to send, and its key or its app may end meanwhile.
  const { db } = call.services;
  const isAllowed = async (): Promise<boolean> =>
    (await isInForce(db, caller.id)) && (await findApp(db, app.id)) !== undefined;
  if (!(await isAllowed())) throw unknownKey();
  return revocable(reply, isAllowed, () => cutOff(call.request));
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
