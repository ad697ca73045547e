// A small app for Hermes, given only what React Native adds to the engine. It prints what happened.
import { memoryStorage, tessera } from '../src';
import { results } from './vectors';

const LINKS = [{ destination: 'myapp://city/*', kind: 'Weather', surface: 'widget', token: 'T' }];
const uploads = [];

Object.assign(globalThis, {
  // The command-line Hermes ignores a timer's delay.
  setTimeout: () => 0,
  clearTimeout: () => {},
  AbortController: function () {},
  async fetch(_url, { body }) {
    const events = body && JSON.parse(body).events;
    if (body) uploads.push(JSON.parse(body));
    const answer = body ? { accepted: events.length, duplicates: 0, rejected: [] } : { links: LINKS };
    return { status: 200, headers: new Map(), text: async () => JSON.stringify(answer) };
  },
});

async function run() {
  const problems = [];
  tessera.configure({
    url: 'http://127.0.0.1:1',
    sdkKey: 'key',
    storage: memoryStorage(),
    device: { platform: 'android' },
    widgets: () => [[{ widgetName: 'Weather', widgetId: 7 }]],
    onProblem: (message) => problems.push(message),
  });
  await tessera.open();
  const url = await tessera.link('myapp://city/東京?id=1', { kind: 'Weather', config: { icon: '🏠' } });
  const opened = tessera.handleUrl(url, 'launch');
  await tessera.flush();
  const globals = ['URL', 'crypto', 'TextDecoder', 'Buffer'].filter((name) => name in globalThis);
  return { vectors: results(), opened, uploads, problems, globals };
}

run().then((outcome) => print(JSON.stringify(outcome)), print);
