// The guard is tried with a fake resolver and a server of this test's own. Nothing else is connected to.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { allowedAddress, sendWebhook } from './webhook';

const resolving =
  (...addresses: string[]) =>
  async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));

test.each([
  '127.0.0.1',
  '10.1.2.3',
  '172.16.0.1',
  '192.168.1.1',
  '169.254.1.1',
  '100.64.0.1',
  '0.0.0.0',
  '::1',
  '::',
  'fd00::1',
  'fe80::1',
  '::ffff:10.0.0.1',
  '::7f00:1',
  '64:ff9b::a00:1',
  '2002:a00:1::',
])('a host that also resolves to %s is refused', async (address) => {
  await expect(
    allowedAddress('https://hooks.test/', {
      allowPrivate: false,
      resolve: resolving('93.184.215.14', address),
    }),
  ).rejects.toThrow('private');
});

test('a public host passes, and loopback in any spelling does not', async () => {
  const guard = { allowPrivate: false, resolve: resolving('93.184.215.14', '2606:4700::1') };
  expect(await allowedAddress('https://hooks.test/', guard)).toMatchObject({ address: '93.184.215.14' });
  for (const host of ['2130706433', '0x7f.1', '127.1', '[::ffff:127.0.0.1]'])
    await expect(allowedAddress(`http://${host}/`, guard)).rejects.toThrow('private');
});

test('it connects to the address that was checked, only if allowed, and follows no redirect', async () => {
  const paths: unknown[] = [];
  const server = createServer((request, response) => {
    paths.push(request.url);
    response.writeHead(307, { location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());

  const webhook = {
    url: `http://hooks.test:${(server.address() as AddressInfo).port}/hook`,
    secret: 'whsec_AAAA',
  };
  const send = (allowPrivate: boolean) =>
    sendWebhook(webhook, 'id', [{}], { allowPrivate, resolve: resolving('127.0.0.1') });
  await expect(send(false)).rejects.toThrow('private');
  expect(paths).toEqual([]);
  await expect(send(true)).rejects.toThrow('answered 307');
  expect(paths).toEqual(['/hook']);
});
