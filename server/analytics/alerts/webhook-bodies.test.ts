import { expect, test } from 'vitest';
import { webhookBodies } from './webhook-bodies';

const alert = {
  id: 'id',
  type: 'taps_fell',
  day: '2026-03-01',
  kind: 'Stocks',
  message: 'Stocks got 0 taps.',
  appId: '7',
  app: 'Acme',
  url: 'https://stats.example.com/apps/7',
};
const text = `Tessera alert for Acme, 2026-03-01\nStocks got 0 taps.\n${alert.url}`;
const bodies = (path: string, changes = {}) =>
  webhookBodies(`https://chat.test${path}`, { ...alert, ...changes });

test("a body has the alert's fields, and a message for Slack and Discord", () => {
  expect(bodies('/services/T0/B0/x')).toEqual([
    { ...alert, text, content: text, allowed_mentions: { parse: [] } },
  ]);
});

test('Google Chat, Mattermost and Teams get forms of their own', () => {
  expect(bodies('/v1/spaces/AAA/messages?key=k')).toEqual([{ text }]);
  expect(bodies('/hooks/abc')).toEqual([expect.objectContaining(alert), { text }]);
  expect(bodies('/workflows/abc/triggers/manual/paths/invoke')).toMatchObject([
    { ...alert, attachments: [{ content: { type: 'AdaptiveCard' } }] },
  ]);
});

test.each([
  ['<!channel> & co', '`&lt;!channel&gt; &amp; co`', '`<\u200b!channel> & co`'],
  ['@everyone', '`@\u200beveryone`', '`@\u200beveryone`'],
  ['`\n[pay](http://a.test)', "`' [pay](http://a.test)`", "`' [pay](http://a.test)`"],
])('the name %j stays text', (app, forSlack, forDiscord) => {
  const around = (name: string) => text.replace('Acme', name);
  expect(bodies('/', { app })).toMatchObject([{ app, text: around(forSlack), content: around(forDiscord) }]);
});
