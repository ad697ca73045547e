import { API_KEY_PREFIX, type ApiKey, isInForce, reaches } from '@/server/accounts/keys/api-keys';
import type { Scope } from '@/server/accounts/keys/scopes';
import { SDK_KEY_PREFIX } from '@/server/accounts/keys/sdk-keys';
import type { Sender } from '@/server/ingest/load-senders';
import { type App, findApp, noSuchApp } from '@/server/model/app';
import { Refusal } from '@/server/platform/refusal';
import { commitChange } from '../commit-change';
import { cutOff } from '../cut-off';
import { chargeReply, cutOffOnceStalled } from '../slow-readers';
import { readJson } from './read-body';
import { serialized } from './respond';
import { revocable } from './revocable';
import type { Call, KeyedCall, Reply, Route } from './route';

/** The one gate of the REST API: checks key, scope and team, and then calls the handler. */
export async function callAuthorized(route: Route, call: Call): Promise<Reply> {
  if (route.access === 'public') return route.handle(call);

  const caller = await identify(call);
  if (route.access === 'sdk') {
    if (!('keyring' in caller)) {
      throw new Refusal(
        'forbidden',
        "This route takes the app's SDK key. An API key is secret, and must not ship in an app.",
      );
    }
    const reply = await route.handle(call, caller);
    // Anyone may have an SDK key, so its readers are not counted against the team's own.
    return route.method === 'GET' ? forSlowReader(call, `SDK of ${caller.app.teamId}`, reply) : reply;
  }
  if ('keyring' in caller)
    throw new Refusal('forbidden', 'An SDK key can only send events and fetch links. Use an API key.');
  call.services.keyLimit.count(caller.id, call.rateLimits);
  if (route.access === 'team') {
    requireScope(caller, route.scope);
    if (route.method !== 'GET' && caller.appId !== null)
      throw new Refusal(
        'forbidden',
        "This API key is restricted to one app. Use one for all the team's apps.",
      );
    return callHandler(route, call, caller, undefined, (keyed) => route.handle(keyed, caller));
  }

  const app = await call.services.apps.find(call.params.appId ?? '');
  if (!app || !reaches(caller, app)) throw noSuchApp();
  requireScope(caller, route.scope);
  call.services.outages.refuseIfAway(app.id);
  return callHandler(route, call, caller, app, (keyed) => route.handle(keyed, app));
}

function requireScope(key: ApiKey, scope: Scope | undefined): void {
  if (scope && !key.scopes.includes(scope))
    throw new Refusal('forbidden', `This API key lacks the scope ${scope}. Create one that has it.`);
}

async function callHandler(
  route: Route,
  call: Call,
  key: ApiKey,
  app: App | undefined,
  handle: (call: KeyedCall) => Promise<Reply>,
): Promise<Reply> {
  // Read first, so that no transaction waits for a slow upload.
  const keyed = { ...call, body: route.body && (await readJson(call.request)) };
  if (route.method === 'GET') {
    const reply = forSlowReader(call, key.teamId, await handle(keyed));
    return route.downloads ? whileAllowed(call, key, app, reply) : reply;
  }
  if (route.routine) return handle(keyed);
  return commitChange(
    call.services,
    { actor: `API key ${key.name} (…${key.hint})`, teamId: key.teamId, app },
    (services) => handle({ ...keyed, services }),
    ({ json, audit }) => audit !== false && { action: route.summary, about: [json, audit, call.params] },
  );
}

function forSlowReader({ services, response }: Call, owner: string, given: Reply): Reply {
  const reply = serialized(given);
  if (typeof reply.body === 'string') chargeReply(response, owner, reply.body.length);
  cutOffOnceStalled(response, services.settings.stallSeconds);
  return reply;
}

/** A download can take long to make and to send, and its key or its app may end meanwhile. */
async function whileAllowed(call: Call, key: ApiKey, app: App | undefined, reply: Reply): Promise<Reply> {
  const { db } = call.services;
  const isAllowed = async (): Promise<boolean> =>
    (await isInForce(db, key.id)) && (!app || (await findApp(db, app.id)) !== undefined);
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
