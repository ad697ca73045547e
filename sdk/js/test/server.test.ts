import { afterEach, expect, test, vi } from 'vitest';
import { newApp, runCli } from '@/test/support';
import { createTessera, memoryStorage, readUrl } from '../src';

afterEach(() => vi.restoreAllMocks());

/** With no `Linking` or `AppState`: every call is direct. */
function phoneOf({ url, sdkKey }, options = {}) {
  const tessera = createTessera();
  tessera.configure({
    url: `${url}/`,
    sdkKey,
    storage: memoryStorage(),
    device: { platform: 'ios' },
    ...options,
  });
  return tessera;
}

test('generated constants give a tap to the link with its query', async () => {
  const app = await newApp();
  await app.issueLink({ destination: 'browser://open?private=false', kind: 'Browser' });
  const { id, destination } = await app.issueLink({
    destination: 'browser://open?private=true',
    kind: 'Browser',
  });
  const { stdout } = await runCli(['links', '--url', app.url, '--sdk-key', app.sdkKey, '--format', 'ts']);
  const { links } = await import(`data:text/javascript,${encodeURIComponent(stdout)}`);
  const tessera = phoneOf(app, { links });
  tessera.handleUrl(await tessera.link(destination, { kind: 'Browser' }));
  await tessera.flush();
  expect((await app.report({ metrics: 'taps', by: 'link' })).rows).toEqual([{ link: id, taps: 1 }]);
});

test('a shipped arm reaches a phone with its next open, and redraws its widgets', async () => {
  const [app, onLinksChanged] = [await newApp(), vi.fn()];
  const tessera = phoneOf(app, { onLinksChanged });
  const arms = ['plain', 'arrow'] as const;
  const own = await tessera.variant('rows', arms);
  const other = arms.find((arm) => arm !== own);
  const { id } = (await app.api('POST', '/experiments', { name: 'rows', kind: 'Stocks', arms })).body;
  const afterShipping = async (ship) => {
    await app.api('PATCH', `/experiments/${id}`, { ship });
    await tessera.open();
    return tessera.variant('rows', arms);
  };

  expect(await afterShipping(other)).toBe(other);
  expect(onLinksChanged).toHaveBeenCalledTimes(1);
  // A build that does not know the arm keeps one that it can draw.
  expect(await tessera.variant('rows', ['only'])).toBe('only');
  expect(await afterShipping(null)).toBe(own);
});

test('from link to report', async () => {
  const app = await newApp();
  const link = await app.issueLink({ destination: 'myapp://city/*', kind: '每日诗词' });
  const labels = { kind: '每日诗词', family: 'systemSmall', config: { icon: '🏠' } };
  const problems = [];
  const tessera = phoneOf(app, { widgets: () => [labels], onProblem: (message) => problems.push(message) });
  await tessera.open();

  expect(tessera.handleUrl(await tessera.link('myapp://city/Zürich 東京?id=1', labels))).toEqual({
    destination: 'myapp://city/Z%C3%BCrich%20%E6%9D%B1%E4%BA%AC?id=1',
    labels: { ...labels, surface: 'widget' },
  });
  tessera.tap({ kind: 'Plain', family: 'systemLarge' });
  tessera.action('water', { kind: 'Plants', surface: 'control', success: true });
  tessera.refresh(labels);
  tessera.goal('');
  tessera.goal('purchase', 4.99);
  tessera.activity({ kind: 'Ride', activityId: 'A', state: 'started' });
  expect(await tessera.flush()).toBe(true);

  expect(problems).toEqual(['An event was rejected. name: is required']);
  const { rows } = await app.report({ metrics: 'taps', by: 'kind,family,config.icon,signature,link' });
  expect(rows).toHaveLength(2);
  expect(rows).toEqual(
    expect.arrayContaining([
      {
        kind: '每日诗词',
        family: 'systemSmall',
        'config.icon': '🏠',
        signature: 'valid',
        link: link.id,
        taps: 1,
      },
      {
        kind: 'Plain',
        family: 'systemLarge',
        'config.icon': null,
        signature: 'unsigned',
        link: null,
        taps: 1,
      },
    ]),
  );
  const once = {
    activeDevices: 1,
    installedDevices: 1,
    actions: 1,
    refreshes: 1,
    goals: 1,
    activitiesStarted: 1,
  };
  expect((await app.report({ metrics: Object.keys(once) })).totals).toEqual(once);
});

test('a batch whose answer is lost is uploaded twice and counted once', async () => {
  const app = await newApp();
  const tessera = phoneOf(app, { links: [await app.issueLink({ destination: 'myapp://a', kind: 'K' })] });
  const url = await tessera.link('myapp://a', { kind: 'K' });
  const send = fetch;
  const uploads = vi.spyOn(globalThis, 'fetch').mockImplementationOnce(async (...request) => {
    await send(...request);
    throw new TypeError('Network request failed');
  });
  for (const hook of ['launch', 'event', 'event']) tessera.handleUrl(url, hook);
  expect(await tessera.flush()).toBe(false);

  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 6000);
  expect([await tessera.flush(), uploads.mock.calls.length]).toEqual([true, 2]);
  expect((await app.report({ metrics: 'taps', by: 'signature' })).rows).toEqual([
    { signature: 'valid', taps: 2 },
  ]);
});

test('fetched links replace the constants, and are kept until they change', async () => {
  const app = await newApp();
  const link = await app.issueLink({ destination: 'myapp://a', kind: 'K' });
  const options = { links: [link], storage: memoryStorage() };
  const mark = () => phoneOf(app, options).link('myapp://a', { kind: 'K' });
  const tessera = phoneOf(app, options);
  const requests = vi.spyOn(globalThis, 'fetch');
  await tessera.open();
  await tessera.open();
  expect(requests.mock.settledResults.map(({ value }) => value.status)).toEqual([200, 200, 304, 200]);
  expect(await mark()).toBe(link.url);
  const elsewhere = phoneOf(app, { storage: options.storage, sdkKey: 'another-app' });
  expect(await elsewhere.link('myapp://a', { kind: 'K' })).toMatch('_tsr=~');

  await app.api('DELETE', `/links/${link.id}`);
  await tessera.open();
  expect(await mark()).toMatch('_tsr=~');
  expect(readUrl(await mark()).labels.kind).toBe('K');
});
