import { describe, expect, test, vi } from 'vitest';
import variants from '../../vectors/variant.json';
import { createTessera, memoryStorage } from '../src';
import { appGroup, launch, pass, STOCK_URL, useFakeServer } from './phone';

const server = useFakeServer();
const ofType = (wanted) => server.stored.filter(({ type }) => type === wanted);
const DAY = 86_400_000;

describe('taps', () => {
  test('two hooks within a second are one tap; the same URL later is another', async () => {
    const app = launch({ initialUrl: STOCK_URL, state: 'active' });
    await pass(200);
    app.openUrl(STOCK_URL);
    app.become('background');
    await pass(4800);
    app.openUrl(STOCK_URL);
    await app.tessera.flush();
    expect(ofType('tap').map(({ at }) => Date.now() - at)).toEqual([5000, 0]);
  });

  test('one hook twice is two taps', async () => {
    const { tessera, openUrl } = launch();
    [STOCK_URL, STOCK_URL].forEach(openUrl);
    await tessera.flush();
    expect(server.types()).toEqual(['tap', 'tap']);
  });

  test('on Android, a new activity counts if its URL differs from the last one', async () => {
    const app = launch({ device: { platform: 'android' } });
    for (const url of [STOCK_URL, `${STOCK_URL}&drawn=2`, null, `${STOCK_URL}&drawn=2`]) {
      app.initialUrl = url;
      app.become('active', 'background');
      await pass(5000);
    }
    expect(ofType('tap').map(({ url }) => url)).toEqual([STOCK_URL, STOCK_URL, STOCK_URL]);
  });

  test('a URL that comes before `configure` is kept, with its own time', async () => {
    const tessera = createTessera();
    expect(tessera.handleUrl(STOCK_URL).destination).toBe('myapp://stock/AAPL');
    expect(await tessera.flush()).toBe(false);
    await pass(3000);
    await launch({ tessera }).tessera.flush();
    expect(server.stored).toMatchObject([
      { url: STOCK_URL, at: Date.now() - 3000, device: { platform: 'ios' } },
    ]);
  });

  test('a URL that is not ours is returned untouched, and nothing is recorded', async () => {
    const { tessera } = launch();
    expect(tessera.handleUrl('myapp://a b?&x#_tsr=1')).toEqual({ destination: 'myapp://a b?&x#_tsr=1' });
    await tessera.flush();
    expect(server.uploads).toEqual([]);
  });

  test('configuring again does not listen twice', async () => {
    const { tessera, options, openUrl } = launch();
    tessera.configure(options);
    openUrl(STOCK_URL);
    await tessera.flush();
    expect(server.types()).toEqual(['tap']);
  });
});

describe('opens and snapshots', () => {
  const small = { kind: 'Stocks', family: 'systemSmall' };
  const large = { kind: 'Stocks', family: 'systemLarge' };

  test('a background launch is no open, and nor is coming back from Control Centre', async () => {
    const app = launch({ widgets: () => [small] });
    await pass(5000);
    expect(server.stored).toEqual([]);
    app.become('active', 'inactive', 'active', 'inactive', 'background', 'active');
    await pass(5000);
    expect(server.types().sort()).toEqual(['open', 'open', 'snapshot']);
  });

  test('a list is sent when it has changed or a day has passed', async () => {
    let app = launch();
    const counts = [];
    for (const [wait, widgets] of [
      [0, [small, large]],
      [DAY - 1, [large, small]],
      [1, [large, small]],
      [0, []],
    ]) {
      await pass(wait);
      app = await app.restart({ widgets: async () => widgets });
      await app.tessera.open();
      counts.push(ofType('snapshot').length);
    }
    expect(counts).toEqual([1, 1, 2, 3]);
  });

  test.each([
    ['rejects', () => Promise.reject(new Error('No list'))],
    ['throws', () => JSON.parse('')],
    ['gives nothing', () => null],
    ['gives no list', () => ({})],
  ])('no list is sent if reading it %s', async (_, widgets) => {
    await launch({ widgets }).tessera.open();
    expect(server.types()).toEqual(['open']);
  });

  test("react-native-android-widget's lists are taken as they come", async () => {
    const info = (widgetName, widgetId) => ({ widgetName, widgetId, width: 320, screenInfo: { density: 2 } });
    await launch({ widgets: async () => [[info('Stocks', 7)], [], [info('News', 9)]] }).tessera.open();
    expect(ofType('snapshot')[0].widgets).toEqual([
      { kind: 'News', widgetId: 9 },
      { kind: 'Stocks', widgetId: 7 },
    ]);
  });
});

describe('the device', () => {
  test('unreadable storage keeps its id and its queue, and new events wait', async () => {
    const before = launch();
    await before.tessera.flush();
    const id = await before.tessera.deviceId();
    before.tessera.goal('before');
    const { getItem, setItem } = before.options.storage;
    const storage = { getItem: () => Promise.reject(new Error('Locked')), setItem };
    const { tessera, problems } = await before.restart({ storage });
    tessera.goal('locked');
    expect([await tessera.flush(), await tessera.deviceId(), problems[0]]).toEqual([
      false,
      undefined,
      'Error: Locked',
    ]);

    storage.getItem = getItem;
    await tessera.flush();
    expect(server.stored).toMatchObject([{ name: 'before', device: { id } }, { name: 'locked' }]);
  });

  test.each(['', '[{"device":{"plat', 'null'])('a queue damaged to %j blocks nothing', async (text) => {
    const before = launch();
    const id = await before.tessera.deviceId();
    const restarted = before.restart();
    before.options.storage.setItem('tessera:queue', text);
    const { tessera } = await restarted;
    tessera.goal('after');
    await tessera.flush();
    expect(server.stored).toMatchObject([{ name: 'after', device: { id } }]);
  });

  test('a full disk, an event that cannot be saved and a throwing listener stop nothing else', async () => {
    const fail = vi.fn(() => JSON.parse(''));
    const { tessera } = launch({ storage: { ...memoryStorage(), setItem: fail }, onProblem: fail });
    tessera.goal('unsaveable', 1n);
    tessera.goal('sound');
    expect(await tessera.flush()).toBe(true);
    expect(server.stored).toMatchObject([{ name: 'sound' }]);
  });

  test('an app and an extension that start together end with one id', async () => {
    const shared = appGroup();
    const { tessera } = launch({ appGroup: shared });
    tessera.goal('first');
    expect(await tessera.deviceId()).toBe(shared.get('tessera.deviceId'));
    shared.set('tessera.deviceId', 'from-swift');
    await tessera.flush();
    expect(server.stored).toMatchObject([{ device: { id: 'from-swift' } }]);
  });

  test('an App Group that reads as empty makes no new device', async () => {
    const before = launch({ appGroup: appGroup({ 'tessera.deviceId': 'from-swift' }) });
    const { tessera } = await before.restart({ appGroup: appGroup() });
    expect(await tessera.deviceId()).toBe('from-swift');
  });

  test('opting out discards the queue, outlasts a restart and reaches the extension', async () => {
    const shared = appGroup();
    const before = launch({ appGroup: shared });
    before.tessera.goal('queued');
    await before.tessera.setOptOut(true);
    const fetched = vi.spyOn(globalThis, 'fetch');
    const { tessera } = await before.restart();
    await tessera.open();
    expect([shared.get('tessera.optOut'), fetched.mock.calls]).toEqual(['1', []]);

    await tessera.setOptOut(false);
    await tessera.open();
    expect([shared.get('tessera.optOut'), server.types()]).toEqual([null, ['open']]);
  });

  test("the extension's opt-out holds for JavaScript", async () => {
    await launch({ appGroup: appGroup({ 'tessera.optOut': '1' }) }).tessera.open();
    expect(server.uploads).toEqual([]);
  });

  test('a reset makes a new device, which sends its list again', async () => {
    const shared = appGroup({ 'tessera.deviceId': 'old' });
    const { tessera } = launch({ appGroup: shared, widgets: () => [] });
    await tessera.open();
    tessera.goal('discarded');
    await tessera.reset();
    await tessera.open();
    expect(server.types()).not.toContain('goal');
    expect(ofType('snapshot').map(({ device }) => device.id)).toEqual([
      'old',
      shared.get('tessera.deviceId'),
    ]);
    expect(shared.get('tessera.deviceId')).not.toBe('old');
  });

  test('a debug build marks itself', async () => {
    vi.stubGlobal('__DEV__', true);
    await launch().tessera.open();
    await launch({ device: { platform: 'ios', debug: false } }).tessera.open();
    expect(server.stored.map(({ device }) => device.debug)).toEqual([true, false]);
  });

  test.each(variants.filter(({ deviceId }) => deviceId))(
    '$deviceId has arm $index of $experiment',
    async (vector) => {
      const { tessera } = launch({ appGroup: appGroup({ 'tessera.deviceId': vector.deviceId }) });
      expect(await tessera.variant(vector.experiment, [...Array(vector.arms).keys()])).toBe(vector.index);
    },
  );
});

test('onEvent hears of each event once, with its labels and no URL or token', async () => {
  const heard = [];
  const onEvent = (event) => {
    heard.push(event);
    throw new Error("The other tool's failure costs no event.");
  };
  const { tessera, openUrl } = launch({ onEvent });
  const token = { pushToken: 'ab', pushEnvironment: 'sandbox' };
  openUrl(await tessera.link('myapp://a?secret=1', { kind: 'Stocks', config: { list: 'Tech' } }));
  tessera.action('mute', { kind: 'Mute', surface: 'control', success: false });
  tessera.activity({ kind: 'Ride', activityId: 'A', state: 'started', reference: 'order-7', ...token });
  tessera.pushToStart({ kind: 'Ride', ...token });
  tessera.goal('buy', 4.5);
  for (let read = 0; read < 2; read++)
    tessera.snapshot({ widgets: [{ kind: 'Stocks' }], controls: [{ kind: 'Mute' }] });
  await tessera.flush();
  await tessera.setOptOut(true);
  tessera.goal('unheard');
  await tessera.flush();

  expect(heard).toEqual([
    { type: 'tap', properties: { kind: 'Stocks', surface: 'widget', 'config.list': 'Tech' } },
    { type: 'action', properties: { kind: 'Mute', surface: 'control', name: 'mute', success: 'false' } },
    {
      type: 'activity',
      properties: { kind: 'Ride', surface: 'live_activity', activityId: 'A', state: 'started' },
    },
    { type: 'goal', properties: { name: 'buy', value: '4.5' } },
    { type: 'snapshot', properties: { installed: 'Mute,Stocks' } },
  ]);
  expect(server.stored).toHaveLength(6);
  expect(ofType('activity')[0].reference).toBe('order-7');
});
