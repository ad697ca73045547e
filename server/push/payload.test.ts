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
  [{ alert: { 'title-loc-key': 'ARRIVED' } }, 'alert: must have a "title" or a "body"'],
  [{ staleDate: DATE, 'stale-date': 0 }, 'staleDate: is given twice'],
])('what would be lost without a word is refused: %j', (fields, message) => {
  expect(() => apsOf(fields)).toThrow(message);
});

test('a start needs an alert that says something', () => {
  expect(() => parse(startInput, { kind: 'Ride', attributes: {}, state: {}, alert: {} })).toThrow('alert:');
});
