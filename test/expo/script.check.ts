// The packed script, over a stand-in for the native module.
import { readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { expoSdkSurface } from '../compatibility/surfaces/expo-sdk';
import { PACKAGE, read } from './example';

const CALLS = JSON.parse(readFileSync('sdk/vectors/calls.json', 'utf8'));
const ACTIVITY_ID = '0F8FAD5B-D9CB-469F-A165-70867728950E';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function emitter() {
  const listeners = new Set<{ name: string; listener }>();
  return {
    listen(name, listener) {
      const entry = { name, listener };
      listeners.add(entry);
      return { remove: () => listeners.delete(entry) };
    },
    emit: (name, event) => listeners.forEach((entry) => entry.name === name && entry.listener(event)),
  };
}

/** Starts the script afresh. `answer` plays the bridge. */
function launch({ settings = {}, answer = () => null, isLinked = true, isDebug = true } = {}) {
  const [calls, warnings, events] = [[], [], emitter()];
  const functions = {
    settings: () => settings && JSON.stringify(settings),
    call(name, json) {
      calls.push([name, JSON.parse(json)]);
      return JSON.stringify(answer(name, JSON.parse(json)));
    },
    flush: async () => calls.push(['flush']) > 0,
  };
  const native = { ...functions, addListener: events.listen };
  const peers = {
    expo: { requireOptionalNativeModule: (name) => (isLinked && name === 'Tessera' ? native : null) },
    'react-native': { AppState: { addEventListener: events.listen } },
  };
  const module = { exports: {} };
  new Function('module', 'require', '__DEV__', 'console', read(`${PACKAGE}/dist/index.js`))(
    module,
    (name) => peers[name],
    isDebug,
    { warn: (text) => warnings.push(text) },
  );
  return {
    ...module.exports,
    exported: Object.keys(module.exports),
    calls,
    warnings,
    emit: events.emit,
    functions,
  };
}

function storageOf(fields) {
  const items = new Map(
    Object.entries(fields).map(([name, value]) => [`tessera:${name}`, JSON.stringify(value)]),
  );
  return {
    items,
    getItem: async (key) => items.get(key) ?? null,
    removeItem: async (key) => items.delete(key),
  };
}

test('it makes exactly the recorded calls, and gives their results', async () => {
  const results = CALLS.map(({ result }) => result);
  const { tessera, calls, warnings } = launch({
    settings: { awaitsAdoption: true },
    answer: () => results.shift(),
  });
  const through = {
    adopt: async ({ deviceId, isOptedOut, queue }) =>
      expect(await tessera.adopt(storageOf({ deviceId, optedOut: isOptedOut, queue }))).toBe(true),
    link: ({ destination, labels }) => tessera.link(destination, labels),
    variant: ({ experiment, arms }) => tessera.variant(experiment, arms),
    recordAction: ({ name, labels, success }) => tessera.action(name, { ...labels, success }),
    recordGoal: ({ name, value }) => tessera.goal(name, value),
    recordRefresh: ({ labels }) => tessera.refresh(labels),
    recordActivity: tessera.activity,
    recordStartToken: tessera.pushToStart,
    setOptOut: ({ isOptedOut }) => tessera.setOptOut(isOptedOut),
  };
  for (const { name, arguments: given, result } of CALLS) {
    const returned = (through[name] ?? tessera[name])(given);
    if (result === null) await returned;
    else expect(returned).toBe(result);
  }
  expect(calls).toEqual(CALLS.map((call) => [call.name, call.arguments]));
  expect(warnings).toEqual([]);
});

test.each(['ios/TesseraModule.swift', 'android/src/main/kotlin/dev/tessera/expo/TesseraModule.kt'])(
  '%s defines the names that the script uses',
  (file) => {
    const named = (kind) =>
      [...read(`${PACKAGE}/${file}`).matchAll(new RegExp(`${kind}\\("(\\w+)"`, 'g'))].map(([, name]) => name);
    const { tessera, functions, emit } = launch();
    expect(named('Name')).toEqual(['Tessera']);
    expect(named('Function')).toEqual(Object.keys(functions));
    expect([named('Events'), named('OnStartObserving')]).toEqual([named('sendEvent'), named('sendEvent')]);
    const listener = vi.fn();
    tessera.onEvent(listener);
    emit(named('sendEvent')[0], { type: 'tap' });
    expect(listener.mock.calls).toEqual([[{ type: 'tap' }]]);
  },
);

test("the compatibility surface has the package's exports and the plugin's options", () => {
  const surface = expoSdkSurface('sdk/expo');
  const { tessera, exported } = launch();
  const places = [...exported, ...Object.keys(tessera).map((name) => `tessera.${name}`), 'plugin.appGroup'];
  expect(Object.keys(surface)).toEqual(expect.arrayContaining(places));
  expect(surface.plugin.demands).toEqual(['requires server', 'requires key']);
  expect(JSON.stringify(surface)).not.toMatch(/\bany\b/);
});

test('it records no open or tap itself, so prompts and reloads add none', () => {
  const { tessera, calls, emit, redirectSystemPath, cleanUrl } = launch();
  tessera.onLinksChanged(() => undefined);
  for (const state of ['background', 'active', 'inactive', 'active']) emit('change', state);
  vi.runAllTimers();
  expect(redirectSystemPath({ path: 'myapp://a?b=%2B&_tsr=x~y#c' })).toBe('myapp://a?b=%2B#c');
  expect(cleanUrl('myapp://a?')).toBe('myapp://a?');
  expect(calls).toEqual([]);
});

test('labels become text under the reported kind, and a goal survives a value that JSON lacks', () => {
  const { tessera, calls } = launch({ settings: { kinds: { Voltra_Widget_news: 'news' } } });
  tessera.action('a', {
    kind: 'Voltra_Widget_news',
    widgetId: 0,
    region: null,
    config: { n: 1, none: undefined },
  });
  tessera.refresh({ kind: 'constructor' });
  tessera.goal('g', NaN);
  expect(calls.map(([, given]) => given)).toEqual([
    { name: 'a', labels: { kind: 'news', widgetId: '0', config: { n: '1' } } },
    { labels: { kind: 'constructor' } },
    { name: 'g' },
  ]);
});

test('a first link does not stay unsigned, and one that changes at a later open is redrawn too', () => {
  let token = '';
  const { tessera, emit } = launch({ answer: (_, { destination }) => `${destination}?_tsr=${token}` });
  const drawn = [];
  const draw = () => drawn.push(tessera.link('myapp://a', { kind: 'A' }));
  draw();
  tessera.onLinksChanged(draw);
  vi.advanceTimersByTime(5000);
  token = 'first';
  // Building it for something else does not redraw the widget.
  tessera.link('myapp://a', { kind: 'A' });
  vi.runAllTimers();
  emit('change', 'active');
  token = 'second';
  vi.runAllTimers();
  expect(drawn).toEqual(['', 'first', 'second'].map((each) => `myapp://a?_tsr=${each}`));
});

test.each([
  [{ settings: null }, 'Not configured'],
  [{ isLinked: false }, 'lacks the native module'],
  [{ answer: () => JSON.parse('') }, 'link failed'],
])('problem %# warns in a debug build only, and links still open the app', (options, warning) => {
  for (const isDebug of [true, false]) {
    const { tessera, warnings } = launch({ ...options, isDebug });
    expect(tessera.link('myapp://a', {})).toBe('myapp://a');
    expect(warnings).toEqual(isDebug ? [expect.stringContaining(warning)] : []);
  }
});

describe('the move from tessera-sdk', () => {
  const settings = { awaitsAdoption: true };

  test('takes what the real tessera-sdk stored, and then removes it', async () => {
    const old = { exports: {} };
    new Function('module', read('node_modules/tessera-sdk/dist/index.js'))(old);
    const storage = storageOf({});
    const before = old.exports.createTessera();
    before.configure({
      url: 'http://127.0.0.1:9850',
      sdkKey: 'tsr_sdk_1',
      storage: { ...storage, setItem: (key, value) => storage.items.set(key, value) },
      device: { platform: 'ios' },
    });
    before.goal('queued');
    const deviceId = await before.deviceId();
    vi.clearAllTimers();

    const { tessera, calls } = launch({ settings });
    expect(await tessera.adopt(storage)).toBe(true);
    expect(calls).toMatchObject([['adopt', { deviceId, queue: [{ event: { name: 'queued' } }] }]]);
    expect([...storage.items.values()].join()).not.toMatch(new RegExp(`queued|${deviceId}`));
  });

  test('loses nothing when either side fails, and a damaged field costs no other', async () => {
    const storage = storageOf({ deviceId: 'old', optedOut: true });
    storage.items.set('tessera:queue', '[{');
    const refused = launch({ settings, answer: () => JSON.parse('') });
    expect(await refused.tessera.adopt(storage)).toBe(false);
    expect(refused.calls).toEqual([['adopt', { deviceId: 'old', isOptedOut: true }]]);

    const unread = launch({ settings });
    expect(await unread.tessera.adopt({ ...storage, getItem: () => Promise.reject('locked') })).toBe(false);
    expect([unread.calls, storage.items.size]).toEqual([[], 3]);
  });

  test('warns of the option without the call, and of the call without the option', async () => {
    const [forgetful, hasty] = [launch({ settings }), launch()];
    await hasty.tessera.adopt(storageOf({}));
    vi.runAllTimers();
    expect(forgetful.warnings).toEqual([expect.stringContaining('until the app calls adopt')]);
    expect(hasty.warnings).toEqual([expect.stringContaining('Set movesFromTesseraSdk')]);
  });
});

describe('adapters', () => {
  const pushEnvironment = 'sandbox';

  test('a headless task counts installs and buttons, and uploads even if the handler throws', async () => {
    const { trackWidgetTask, calls } = launch();
    const task = trackWidgetTask(() => Promise.reject(new Error('no data')));
    const widgetInfo = { widgetName: 'Quotes', widgetId: 7 };
    for (const widgetAction of ['WIDGET_ADDED', 'WIDGET_UPDATE', 'WIDGET_CLICK'])
      await expect(task({ widgetInfo, widgetAction, clickAction: 'next' })).rejects.toThrow('no data');
    expect(calls).toEqual([
      ['checkWidgets', {}],
      ['flush'],
      ['checkWidgets', {}],
      ['recordRefresh', { labels: { kind: 'Quotes' } }],
      ['flush'],
      ['recordAction', { name: 'next', labels: { kind: 'Quotes', widgetId: '7' } }],
      ['flush'],
    ]);
  });

  test.each([pushEnvironment, undefined])('Voltra, with the push environment %s', (environment) => {
    const [{ trackVoltra, calls }, { listen, emit }] = [launch(), emitter()];
    const subscription = trackVoltra(listen, { pushEnvironment: environment });
    for (const activityState of ['pending', 'active'])
      emit('stateChange', { activityName: 'Order:1', activityState });
    for (const source of ['widget', ACTIVITY_ID, 'view-1'])
      emit('interaction', { source, identifier: 'news:next' });
    emit('activityTokenReceived', { activityName: 'Order:1', pushToken: '0a' });
    emit('activityPushToStartTokenReceived', { pushToStartToken: '0b' });
    subscription.remove();
    emit('interaction', { source: 'widget', identifier: 'late' });

    const started = { kind: 'Order', activityId: 'Order:1', state: 'started' };
    const tokens = [
      ['recordActivity', { ...started, pushToken: '0a', pushEnvironment }],
      ['recordStartToken', { kind: 'VoltraAttributes', pushToken: '0b', pushEnvironment }],
    ];
    expect(calls).toEqual([
      ['recordActivity', started],
      ['recordAction', { name: 'next', labels: { kind: 'news' } }],
      ['recordAction', { name: 'next', labels: { kind: 'news', surface: 'live_activity' } }],
      ...(environment ? tokens : []),
    ]);
  });

  test('expo-widgets', async () => {
    const [{ trackExpoWidgets, trackExpoActivity, calls }, { listen, emit }] = [launch(), emitter()];
    const on = (name) => (listener) => listen(name, listener);
    trackExpoWidgets(
      { addUserInteractionListener: on('button'), addPushToStartTokenListener: on('start') },
      { pushEnvironment },
    );
    const ride = {
      getId: () => ACTIVITY_ID,
      getPushToken: async () => '0a',
      addPushTokenListener: on('token'),
    };
    const { labels, ended } = await trackExpoActivity(ride, { kind: 'Ride', pushEnvironment });
    for (const source of ['Stocks', ACTIVITY_ID]) emit('button', { source, target: 'next' });
    emit('start', { activityPushToStartToken: '0b' });
    emit('token', { pushToken: '0c' });
    ended();
    emit('token', { pushToken: '0d' });

    const started = { kind: 'Ride', activityId: ACTIVITY_ID, state: 'started' };
    expect(labels).toEqual({ kind: 'Ride', surface: 'live_activity', activityId: ACTIVITY_ID });
    expect(calls).toEqual([
      ['recordActivity', started],
      ['recordActivity', { ...started, pushToken: '0a', pushEnvironment }],
      ['recordAction', { name: 'next', labels: { kind: 'Stocks' } }],
      ['recordAction', { name: 'next', labels }],
      ['recordStartToken', { kind: 'LiveActivityAttributes', pushToken: '0b', pushEnvironment }],
      ['recordActivity', { ...started, pushToken: '0c', pushEnvironment }],
      ['recordActivity', { ...started, state: 'ended' }],
    ]);
  });
});
