import type { IncomingMessage } from 'node:http';
import { expect, test } from 'vitest';
import { addressReader } from './client-address';

const read = (forwarded?: string, remoteAddress = '::ffff:10.0.0.1', trusted = ['10.0.0.0/8', 'fd00::1']) =>
  addressReader(trusted)({
    socket: { remoteAddress },
    headers: { 'x-forwarded-for': forwarded },
  } as unknown as IncomingMessage);

const SPELLINGS = {
  '203.0.113.8': [
    ...['203.0.113.8', '203.0.113.8:40001', ' "203.0.113.8:1" ', '[203.0.113.8]:1', '203.000.113.008'],
    ...['::ffff:203.0.113.8', '::FFFF:CB00:7108', '[::ffff:203.0.113.8]:443', '::ffff:203.0.113.8:40001'],
    ...['0:0:0:0:0:ffff:cb00:7108', '2002:cb00:7108:5::1', '64:ff9b::203.0.113.8'],
    ...['192.0.2.1, 203.0.113.8', '203.0.113.8:1, 10.0.0.2:2', 'junk,203.0.113.8,[FD00::1]:3'],
  ],
  '2001:db8:0:1::/64': [
    ...['2001:db8:0:1::1', '2001:0DB8:0000:0001:0:0:0:1', '[2001:db8:0:1::1]', '[2001:db8:0:1::1]:40001'],
    ...[
      '2001:db8:0:1::1%eth0',
      '[2001:db8:0:1::1%25en-1]:1',
      '2001:db8:0:1:a:b:c:d',
      '2001:db8:0:1:a:b:c:d:40001',
    ],
    '2001:db8:0:1::192.0.2.1',
  ],
  '2001:db8:0:2::/64': ['2001:db8:0:2::1'],
  '10.0.0.1': [undefined, '', 'unknown', '_hidden', '12345', '256.0.0.1', '1.2.3', '[]', '192.0.2.1, junk'],
};

test.each(Object.entries(SPELLINGS).flatMap(([client, all]) => all.map((each) => [each, client])))(
  'X-Forwarded-For %j is the client %s',
  (forwarded, client) => expect(read(forwarded)).toBe(client),
);

test('a peer that is no trusted proxy is the client, by the same rules', () => {
  expect(read('192.0.2.1', '::ffff:203.0.113.8')).toBe('203.0.113.8');
  expect(read('192.0.2.1', '2001:db8:0:1::7', [])).toBe('2001:db8:0:1::/64');
});
