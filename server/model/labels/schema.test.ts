import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from '@/server/platform/refusal';
import { configText } from './config';
import { labelsSchema, mergeLabels } from './schema';

const SEEDED = { seed: 2, numRuns: 500 };
const read = (labels) => parse(labelsSchema, labels);
const keys = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`k${index}`, 'v']));

test.each([
  ['family', 'small', 'systemSmall'],
  ['family', '.systemSmall', 'systemSmall'],
  ['family', 'system_small', 'systemSmall'],
  ['family', ' SYSTEMSMALL ', 'systemSmall'],
  ['family', 'WidgetFamily.accessoryCircular', 'accessoryCircular'],
  ['family', 'extra-large', 'systemExtraLarge'],
  ['family', '4x2', '4x2'],
  ['surface', 'liveActivity', 'live_activity'],
  ['surface', 'ｗｉｄｇｅｔ', 'widget'],
  ['surface', 'CarPlay', 'CarPlay'],
  ['kind', ' Cafe\u0301\u00A0', 'Caf\u00E9'],
  ['kind', '🏠'.repeat(200), '🏠'.repeat(200)],
  ['kind', '  ', undefined],
  ['kind', null, undefined],
  ['widgetId', 0, '0'],
  ['config', { a: null, b: '' }, undefined],
  ['config', { n: 1.5, on: false, no: null }, { n: '1.5', on: 'false' }],
  [
    'config',
    { deep: { b: [2, null], a: 'x', 10: 1, 9: 1 } },
    { deep: '{"10":1,"9":1,"a":"x","b":[2,null]}' },
  ],
  ['config', { long: 'x'.repeat(500) }, { long: 'x'.repeat(500) }],
  ['config', { ...keys(20), dropped: null }, keys(20)],
])('reads %s, case %#', (label, sent, kept) => expect(read({ [label]: sent })[label]).toEqual(kept));

test.each([
  [{ family: 1 }, 'family: must be a name such as "systemSmall", not a number'],
  [{ family: '1' }, 'not a number'],
  [{ kind: 1 }, 'kind: must be text'],
  [{ kind: 'x'.repeat(201) }, 'kind: is longer than 200 characters'],
  [{ region: 'a\0b' }, 'region: holds a NUL'],
  [{ variant: '\uD83C' }, 'variant: holds half of a surrogate pair'],
  [{ widgetId: 2 ** 60 }, 'widgetId: has too many digits'],
  [{ config: ['a'] }, 'config: must be an object'],
  [{ config: keys(21) }, 'config: has more than 20 keys'],
  [{ config: { a: 'x'.repeat(501) } }, 'the value of "a" is longer than 500 characters'],
  [{ config: { a: 1, 'a ': 2 } }, 'has the key "a" twice'],
  [{ config: { a: JSON.parse('['.repeat(9000) + ']'.repeat(9000)) } }, 'is nested too deeply'],
])('refuses case %#', (labels, message) => expect(() => read(labels)).toThrow(message));

test('__proto__ is an ordinary key, also when merged', () => {
  const weaker = read(JSON.parse('{"config": {"__proto__": "x", "city": "Oslo"}}'));
  const { config } = mergeLabels(weaker, read({ config: { city: 'Bern' } }));
  expect(configText(config)).toBe('{"__proto__":"x","city":"Bern"}');
});

test('any JSON is refused with its field, or read into labels that read the same again', () => {
  const value = fc.oneof(fc.string({ unit: 'binary' }), fc.jsonValue({ maxDepth: 2 }));
  const label = fc.constantFrom(...Object.keys(labelsSchema.shape));
  const property = fc.property(label, value, (name, sent) => {
    const { data, error } = labelsSchema.safeParse({ [name]: sent });
    if (error) expect(error.issues[0].path).toEqual([name]);
    else expect(read(data)).toEqual(data);
  });
  fc.assert(property, SEEDED);
});

test("a configuration's text does not depend on the order of its keys", () => {
  const entries = fc.uniqueArray(fc.tuple(fc.stringMatching(/^\w{1,3}$/), fc.integer()), {
    selector: ([key]) => key,
  });
  const textOf = (pairs) =>
    configText(
      read({ config: Object.fromEntries([...pairs, ['nested', Object.fromEntries(pairs)]]) }).config,
    );
  fc.assert(
    fc.property(entries, (pairs) => textOf(pairs) === textOf(pairs.toReversed())),
    SEEDED,
  );
});
