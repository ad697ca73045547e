import { expect, onTestFinished, test, vi } from 'vitest';
import { createTessera, memoryStorage } from '../src';
import { launch, pass, STOCK_URL, useFakeServer } from './phone';

const server = useFakeServer();
const ofType = (wanted) => server.stored.filter(({ type }) => type === wanted);
const android = { device: { platform: 'android' }, state: 'active' };

test('five cold launches by one link on Android are five taps, and a return to the app is none', async () => {
  let app = launch({ ...android, initialUrl: STOCK_URL });
  for (let count = 1; count < 5; count++) {
    await pass(5000);
    app = await app.restart({ ...android, initialUrl: STOCK_URL });
  }
  await pass(5000);
  app.become('background', 'active');
  await pass(5000);
  expect(ofType('tap')).toHaveLength(5);
});

test('permission prompts on Android are no opens', async () => {
  const app = launch(android);
  for (const away of [3000, 8000, 20_000, 30_000]) {
    app.become('background');
    await pass(away);
    app.become('active');
  }
  await pass(5000);
  expect(ofType('open')).toHaveLength(2);
});

test('the first link waits for the tokens, but not for long, and the app hears when they come', async () => {
  const links = [{ destination: 'myapp://a', kind: 'Stocks', surface: 'widget', token: 'signed' }];
  for (const [delay, token] of [
    [500, 'signed'],
    [10_000, '~'],
  ]) {
    vi.stubGlobal(
      'fetch',
      () => new Promise((resolve) => setTimeout(resolve, delay, Response.json({ links }))),
    );
    const onLinksChanged = vi.fn();
    const { tessera } = launch({ onLinksChanged });
    const [url] = await Promise.all([tessera.link('myapp://a', { kind: 'Stocks' }), pass(3000)]);
    expect(url).toContain(`_tsr=${token}`);
    await vi.waitFor(() => pass(1000).then(() => expect(onLinksChanged).toHaveBeenCalledOnce()), 5000);
  }
});

test("Voltra's lists are read under the names that its links use", async () => {
  const { tessera } = launch();
  tessera.snapshot({ widgets: [{ widgetType: 'stocks', appWidgetId: 7, width: 2, height: 2 }] });
  tessera.snapshot({ widgets: [{ name: 'stocks', kind: 'Voltra_Widget_stocks', family: 'systemSmall' }] });
  await tessera.flush();
  expect(server.stored.map(({ widgets }) => widgets)).toEqual([
    [{ kind: 'stocks', widgetId: 7 }],
    [{ kind: 'stocks', family: 'systemSmall' }],
  ]);
});

test('a list without kinds is explained, and a rejected one is not remembered as sent', async () => {
  const { tessera, problems } = launch();
  tessera.snapshot({ widgets: [{ title: 'Stocks' }] });
  server.answer = () =>
    Response.json({ accepted: 0, duplicates: 0, rejected: [{ index: 0, message: 'No.' }] });
  for (let count = 0; count < 2; count++) {
    tessera.snapshot({ widgets: [{ kind: 'Stocks', family: '1' }] });
    await tessera.flush();
  }
  expect([problems[0], server.uploads.length]).toEqual([expect.stringContaining('has no kind'), 2]);
});

test('a debug build says when it was never configured', async () => {
  vi.stubGlobal('__DEV__', true);
  const warn = vi.spyOn(console, 'warn').mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  createTessera().goal('buy');
  await pass(1000);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('configure has not been called'));
});

test.each([
  [23, 6],
  [25, 7],
  [32, 12],
  [36, 16],
  ['16', '16'],
  [14, 14],
])("Android's version %s is sent as %s", async (osVersion, sent) => {
  const { tessera } = launch({ device: { platform: 'android', osVersion } });
  tessera.goal('buy');
  await tessera.flush();
  expect(server.stored[0].device.osVersion).toBe(sent);
});

test("an install keeps its id, and storage restored from another's backup gives a new one", async () => {
  const storage = memoryStorage();
  const ids = [];
  for (const installId of [undefined, 'first', 'first', undefined, 'second'])
    ids.push(await launch({ storage, installId }).tessera.deviceId());
  expect(ids.map((id) => id === ids[0])).toEqual([true, true, true, true, false]);
});

test('a task that runs without the app counts an install, and no open', async () => {
  const { tessera } = launch({ widgets: () => [{ widgetName: 'Stocks', widgetId: 1 }] });
  await tessera.checkWidgets();
  await tessera.flush();
  expect(server.types()).toEqual(['snapshot']);
});
