// Calls the API through a generated client. The test compiles this file against the types that it generates.
import createClient from 'openapi-fetch';
import type { paths } from './generated';

interface Keys {
  url: string;
  appId: string;
  sdkKey: string;
  apiKey: string;
  settle(): Promise<void>;
}

function ok<T>({ data, error }: { data?: T; error?: { error: { message: string } } }): T {
  if (data === undefined) throw new Error(error?.error.message);
  return data;
}

export async function tour(
  app: Keys,
  onResponse: (method: string, path: string, response: Response) => Promise<void>,
) {
  const clientOf = (key: string) => {
    const client = createClient<paths>({ baseUrl: app.url, headers: { authorization: `Bearer ${key}` } });
    client.use({
      onResponse: ({ request, schemaPath, response }) =>
        onResponse(request.method, schemaPath, response.clone()),
    });
    return client;
  };
  const [sdk, api] = [clientOf(app.sdkKey), clientOf(app.apiKey)];
  const path = { appId: app.appId };
  const params = { path };

  await api.GET('/api/health');
  await api.GET('/api/v1/apps');
  await api.GET('/api/v1/apps/{appId}', { params });
  const { name } = ok(await api.PATCH('/api/v1/apps/{appId}', { params, body: { name: 'Stocks' } }));
  const link = ok(
    await api.POST('/api/v1/apps/{appId}/links', {
      params,
      body: { destination: 'myapp://a', kind: 'Quote', config: { city: 'Oslo' } },
    }),
  );
  await sdk.GET('/api/v1/sdk/links');
  const at = new Date(Date.now() - 1000).toISOString();
  const { accepted } = ok(
    await sdk.POST('/api/v1/events', {
      body: {
        device: { id: 'a/b c' },
        events: [
          { id: crypto.randomUUID(), type: 'tap', at, url: link.url },
          { id: crypto.randomUUID(), type: 'snapshot', at, widgets: [{ kind: 'Quote' }] },
        ],
      },
    }),
  );
  await app.settle();

  const report = ok(
    await api.GET('/api/v1/apps/{appId}/report', {
      params: {
        path,
        query: {
          metrics: ['taps', 'installedDevices'],
          by: ['kind'],
          kind: ['Quote', 'Other'],
          period: '7d',
          compare: 'previous',
          sort: ['-taps', 'kind'],
        },
      },
    }),
  );
  if (typeof report === 'string') throw new Error('The report came as CSV.');
  const taps: number | null | undefined = report.rows[0]?.taps;
  const fromStart = { path, query: { after: 'start' } };
  const events = ok(await api.GET('/api/v1/apps/{appId}/events', { params: fromStart, parseAs: 'text' }));
  const range = { from: report.meta.from, to: report.meta.to };
  const deletion = { ...range, type: 'tap' as const, filters: { kind: ['Quote'] } };
  await api.POST('/api/v1/apps/{appId}/deletions', { params, body: { ...deletion, dryRun: true } });
  const deleted = ok(await api.POST('/api/v1/apps/{appId}/deletions', { params, body: deletion })).events;
  const started = {
    type: 'activity',
    activityId: 'A',
    kind: 'Ride',
    state: 'started',
    reference: 7,
  } as const;
  await sdk.POST('/api/v1/events', {
    body: { device: { id: 'a/b c' }, events: [{ id: crypto.randomUUID(), at, ...started }] },
  });
  const device = { path: { ...path, deviceId: 'a/b c' } };
  await api.GET('/api/v1/apps/{appId}/devices/{deviceId}', { params: device, parseAs: 'text' });
  const { activities } = ok(
    await api.GET('/api/v1/apps/{appId}/devices/{deviceId}/activities', { params: device }),
  );
  await api.POST('/api/v1/apps/{appId}/references/{reference}/pushes', {
    params: { path: { ...path, reference: 'order/8' } },
    body: { event: 'update', state: {} },
  });
  await api.GET('/api/v1/apps/{appId}/apns/{environment}', {
    params: { path: { ...path, environment: 'sandbox' } },
  });
  await api.DELETE('/api/v1/apps/{appId}/devices/{deviceId}', { params: device });

  const user = { path: { ...path, userId: 'u/1' } };
  await api.POST('/api/v1/apps/{appId}/events', {
    params,
    body: {
      events: [
        { id: 'order-1', type: 'goal', at, userId: 'u/1', name: 'order', value: 5, currency: 'EUR' },
        { id: 'offer-1', type: 'exposure', at, userId: 'u/1', experiment: 'offer', variant: 'a' },
      ],
    },
  });
  await api.GET('/api/v1/apps/{appId}/users/{userId}', { params: user, parseAs: 'text' });
  await api.GET('/api/v1/apps/{appId}/insights/funnel', { params: { path, query: { by: 'trait.plan' } } });
  await api.GET('/api/v1/apps/{appId}/insights/impact', { params: { path, query: { experiment: 'offer' } } });
  await api.DELETE('/api/v1/apps/{appId}/users/{userId}', { params: user });

  const experiment = ok(
    await api.POST('/api/v1/apps/{appId}/experiments', {
      params,
      body: { name: 'size', kind: 'Quote', arms: ['a', 'b'] },
    }),
  );
  const ofExperiment = { path: { ...path, experimentId: experiment.id } };
  await api.PATCH('/api/v1/apps/{appId}/experiments/{experimentId}', {
    params: ofExperiment,
    body: { stop: true },
  });
  await api.GET('/api/v1/apps/{appId}/experiments', { params });
  await api.GET('/api/v1/apps/{appId}/experiments/{experimentId}', { params: ofExperiment });
  await api.DELETE('/api/v1/apps/{appId}/experiments/{experimentId}', { params: ofExperiment });

  const [oldKey] = ok(await api.GET('/api/v1/apps/{appId}/signing-keys', { params })).signingKeys;
  await api.POST('/api/v1/apps/{appId}/signing-keys', { params });
  await api.DELETE('/api/v1/apps/{appId}/signing-keys/{keyId}', {
    params: { path: { ...path, keyId: oldKey.id } },
  });
  const ofLink = { path: { ...path, linkId: link.id } };
  await api.PATCH('/api/v1/apps/{appId}/links/{linkId}', { params: ofLink, body: { name: 'Quote' } });
  await api.DELETE('/api/v1/apps/{appId}/links/{linkId}', { params: ofLink });
  await api.GET('/api/v1/apps/{appId}/links', { params: { path, query: { revoked: true } } });

  const { error } = await api.GET('/api/v1/apps/{appId}/report', {
    // @ts-expect-error The generated types know the metrics.
    params: { path, query: { metrics: ['impressions'] } },
  });
  return {
    name,
    accepted,
    taps,
    tapsBefore: report.comparison?.totals.taps,
    exported: events.trim().split('\n').length,
    deleted,
    reference: activities[0]?.reference,
    refusedField: error?.error.field,
  };
}
