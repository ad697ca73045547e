import { expect, test } from 'vitest';
import { parse } from '@/server/platform/refusal';
import { payloadOf, pushInput, startInput } from './payload';

const DATE = '2026-01-01T00:00:00Z';
const apsOf = (fields: object) =>
  JSON.parse(payloadOf(parse(pushInput, { event: 'end', state: {}, ...fields }), 0)).aps;

test.each([
  { staleDate: DATE, dismissalDate: DATE, relevanceScore: 3 },
  { 'stale-date': DATE, 'dismissal-date': DATE, 'relevance-score': 3 },
  { stale_date: DATE, dismissal_date: DATE, relevance_score: 3 },
])("fields count also in Apple's spelling, or in snake case: %j", (fields) => {
  expect(apsOf({ ...fields, state: { 'stop-name': 1, next_stop: 2 } })).toEqual({
    timestamp: 0,
    event: 'end',
    'content-state': { 'stop-name': 1, next_stop: 2 },
    'stale-date': 1767225600,
    'dismissal-date': 1767225600,
    'relevance-score': 3,
  });
});

const HALF = '🛵'.slice(0, 1);

test.each([
  [{ state: { stops: [HALF] } }, 'state: holds half of a surrogate pair'],
  [{ state: { [HALF]: 1 } }, 'state: holds half of a surrogate pair'],
  [{ alert: { title: HALF } }, 'alert: holds half of a surrogate pair'],
  [{ alert: { 'title-loc-key': 'ARRIVED' } }, 'alert.title-loc-key: is no field here'],
  [{ alert: { sound: 'default' } }, 'alert: must have a "title" or a "body"'],
  [{ badge: 1 }, 'badge: is no field here; use event, state,'],
  [{ aps: { event: 'end' } }, 'aps: is no field here'],
  [{ 'input-push-channel': 'Y2g=' }, 'input-push-channel: is no field here'],
  [{ alert: { title: 'Here', subtitle: 'Gate 4' } }, 'alert.subtitle: is no field here'],
  [{ alert: { title: { 'loc-key': 'HERE', locArgs: ['4'] } } }, 'alert.title.locArgs: is no field here'],
  [{ sound: 'chime.aiff' }, 'sound: is played only with an "alert"'],
  [{ sound: 'a.aiff', alert: { title: 'Here', sound: 'b.aiff' } }, 'sound: is also given inside "alert"'],
  [{ sound: { critical: 1 }, alert: { title: 'Here' } }, 'sound: must be text'],
  [{ staleDate: DATE, 'stale-date': 0 }, 'staleDate: is given twice'],
])('what would be lost without a word is refused: %j', (fields, message) => {
  expect(() => apsOf(fields)).toThrow(message);
});

test('a start needs an alert that says something', () => {
  expect(() => parse(startInput, { kind: 'Ride', attributes: {}, state: {}, alert: {} })).toThrow('alert:');
});

test('a sound beside the alert moves inside, a timestamp is kept, and a null asks for nothing', () => {
  expect(apsOf({ alert: { title: 'Here' }, sound: 'chime.aiff', timestamp: DATE, badge: null })).toEqual({
    timestamp: 1767225600,
    event: 'end',
    'content-state': {},
    alert: { title: 'Here', sound: 'chime.aiff' },
  });
});

test("a start may be written as Apple's own, with a channel in place of a token", () => {
  const aps = {
    timestamp: 1767225600,
    event: 'start',
    'content-state': { score: 1 },
    'attributes-type': 'Match',
    attributes: {},
    alert: { title: 'Kick-off' },
  };
  const sent = (fields: object) => JSON.parse(payloadOf(parse(startInput, { ...aps, ...fields }), 0)).aps;
  for (const fields of [{ 'input-push-channel': 'Y2g=' }, { 'input-push-token': 1 }])
    expect(sent(fields)).toEqual({ ...aps, ...fields });
  expect(() => sent({ 'input-push-channel': 'Y2g=', 'input-push-token': 1 })).toThrow('cannot go with');
  expect(() => sent({ 'dismissal-date': DATE })).toThrow('dismissal-date: is no field here');
});
