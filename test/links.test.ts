import { decodeJwt, decodeProtectedHeader, SignJWT } from 'jose';
import { describe, expect, test } from 'vitest';
import { at, newApp, runCli, tap } from './support';

const STOCK = { destination: 'myapp://stock/AAPL', kind: 'Stocks' };
const encoded = (json) => Buffer.from(JSON.stringify(json)).toString('base64url');

/** Taps each URL in turn, and gives what was stored. */
async function tapped(app, ...urls) {
  const events = urls.map((url) => tap(at(1), { url }));
  expect(await app.send('phone', events)).toEqual({ accepted: urls.length, duplicates: 0, rejected: [] });
  const stored = await app.exportEvents();
  return events.map(({ id }) => stored.find((event) => event.id === id));
}

const signatures = async (app, ...urls) => (await tapped(app, ...urls)).map(({ signature }) => signature);

describe('issuing', () => {
  test('a name is saved on a link that exists, and can be changed or removed', async () => {
    const app = await newApp();
    const link = await app.issueLink(STOCK);
    expect(await app.issueLink({ ...STOCK, name: 'Apple' })).toEqual({ ...link, name: 'Apple' });
    expect((await app.issueLink(STOCK)).name).toBe('Apple');

    const patch = (body, owner = app) => owner.api('PATCH', `/links/${link.id}`, body);
    await patch({ name: ' Pear ' });
    expect((await app.api('GET', '/links')).body.links).toEqual([{ ...link, name: 'Pear' }]);
    expect((await patch({ name: 'Plum', kind: 'Other' })).status).toBe(422);
    expect((await patch({ name: 'Plum' }, await newApp())).status).toBe(404);
    expect((await patch({ name: null })).body).toEqual(link);
  });

  test('a field that a link cannot hold is named in a warning', async () => {
    const { warnings } = await (await newApp()).issueLink({ ...STOCK, famly: 'small', note: null });
    expect(warnings).toEqual([expect.stringContaining('"famly" is no field of a link')]);
  });

  test('the same link again is the same answer, byte for byte', async () => {
    const app = await newApp();
    const issue = () => app.api('POST', '/links', { ...STOCK, config: { n: 1, dark: true } });
    const [first, second] = [await issue(), await issue()];
    expect([first.status, second.status, second.text]).toEqual([201, 200, first.text]);
  });

  test('the URL is the destination plus an HS256 token of the labels', async () => {
    const app = await newApp();
    const fields = { ...STOCK, family: 'small', region: 'row-1', config: { rows: 3 } };
    const { status, body: link } = await app.api('POST', '/links', fields);

    expect(status).toBe(201);
    expect(link.url).toBe(`myapp://stock/AAPL?_tsr=${link.token}`);
    expect(decodeProtectedHeader(link.token)).toEqual({ alg: 'HS256', kid: expect.any(String) });
    expect(decodeJwt(link.token)).toEqual({
      aud: app.appId,
      sub: link.id,
      to: 'myapp://stock/AAPL',
      kind: 'Stocks',
      surface: 'widget',
      family: 'systemSmall',
      region: 'row-1',
      config: { rows: '3' },
    });
  });

  test('the same link in another spelling, or built twice, is the same link', async () => {
    const app = await newApp();
    const link = await app.issueLink({ ...STOCK, family: 'small', config: { b: 1, aa: true } });
    const again = await app.api('POST', '/links', {
      destination: link.url,
      kind: ' Stocks ',
      surface: 'widget',
      family: '.systemSmall',
      region: '',
      config: { aa: 'true', b: '1', c: null },
    });
    expect(again).toMatchObject({ status: 200, body: link });
    expect((await app.api('POST', '/links', { ...STOCK, kind: 'stocks' })).status).toBe(201);
  });

  test('requests that race make one link', async () => {
    const app = await newApp();
    const answers = await Promise.all([1, 2, 3, 4].map(() => app.api('POST', '/links', STOCK)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
    expect((await app.api('GET', '/links')).body.links).toEqual([answers[0].body]);
  });

  test('non-ASCII is escaped in the URL, and reaches the report whole', async () => {
    const app = await newApp();
    const destination = 'myapp://city/Zürich 東京?id=1';
    const { url, token } = await app.issueLink({ destination, kind: '每日诗词', config: { icon: '🏠' } });
    expect(url).toBe(`myapp://city/Z%C3%BCrich%20%E6%9D%B1%E4%BA%AC?id=1&_tsr=${token}`);

    await tapped(app, url, decodeURI(url));
    const { rows } = await app.report({ metrics: 'taps', by: 'kind,config.icon,signature' });
    expect(rows).toEqual([{ kind: '每日诗词', 'config.icon': '🏠', signature: 'valid', taps: 2 }]);
  });

  test.each(['a nice string to identify the widget', 'com.example.TaskWidget'])(
    '%s is a kind',
    async (kind) => {
      const app = await newApp();
      const { url } = await app.issueLink({ destination: 'myapp://x/#/tab?y=1', kind });
      expect(url).toMatch(/^myapp:\/\/x\/\?_tsr=[\w.-]+#\/tab\?y=1$/);
      expect(await tapped(app, url)).toMatchObject([{ kind, signature: 'valid' }]);
    },
  );

  test("adds the parameter that Flutter's home_widget needs", async () => {
    const app = await newApp();
    const { url, token } = await app.issueLink({ ...STOCK, homeWidget: true });
    expect(url).toBe(`myapp://stock/AAPL?homeWidget=1&_tsr=${token}`);
  });

  test('warns of a control with a custom scheme', async () => {
    const app = await newApp();
    const warningsOf = async (destination) =>
      (await app.issueLink({ destination, kind: 'Scan', surface: 'control' })).warnings;
    expect(await warningsOf('myapp://scan')).toEqual([expect.stringContaining('OpenURLIntent')]);
    expect(await warningsOf('https://example.com/scan')).toEqual([]);
  });

  test('warns of a * that is not last, in the answer and on the command line', async () => {
    const app = await newApp();
    const warningsOf = async (destination) => (await app.issueLink({ destination, kind: 'Wiki' })).warnings;
    const strays = ['https://*.example.org/wiki/*', 'myapp://*/edit', 'myapp://a/*?b=1', 'myapp://a/**'];
    for (const destination of strays)
      expect(await warningsOf(destination)).toEqual([expect.stringContaining('Only a last * is a wildcard')]);
    for (const destination of ['myapp://a/*', 'myapp://a?b=*', 'myapp://a/%2A/b'])
      expect(await warningsOf(destination)).toEqual([]);

    const printed = await runCli(['links', '--url', app.url, '--sdk-key', app.sdkKey, '--format', 'ts']);
    expect(printed.stderr.match(/^\S+(?=: Only a last)/gm).sort()).toEqual(strays.sort());
    expect([printed.code, printed.stdout]).toEqual([0, expect.not.stringContaining('wildcard')]);
  });

  test('what cannot be a link is refused by field', async () => {
    const app = await newApp();
    for (const [change, field, message] of [
      [{ destination: ' JavaScript:alert(1)' }, 'destination', 'cannot be a javascript: URL'],
      [{ destination: 'java\tscript:alert(1)' }, 'destination', 'control character'],
      [{ destination: 'data:text/html,x' }, 'destination', 'cannot be a data: URL'],
      [{ destination: 'file:///notes' }, 'destination', 'cannot be a file: URL'],
      [{ destination: 'stock/AAPL' }, 'destination', 'must start with a scheme'],
      [{ destination: `myapp://${'x'.repeat(2000)}` }, 'destination', 'would pass 4096 characters'],
      [{ destination: undefined }, 'destination', 'is required'],
      [{ kind: ' ' }, 'kind', 'is required'],
      [{ family: 0 }, 'family', 'not a number'],
    ]) {
      expect(await app.api('POST', '/links', { ...STOCK, ...change })).toMatchObject({
        status: 422,
        body: { error: { code: 'invalid', field, message: expect.stringContaining(message) } },
      });
    }
    expect((await app.api('GET', '/links')).body.links).toEqual([]);
  });
});

describe('a tap', () => {
  test('gets each signature, and counts only if valid or unsigned', async () => {
    const app = await newApp();
    const link = await app.issueLink(STOCK);
    const old = await app.issueLink({ ...STOCK, kind: 'Old' });
    await app.api('DELETE', `/links/${old.id}`);
    const unsigned = `myapp://stock/AAPL?_tsr=~${encoded({ kind: 'Early' })}`;

    expect(
      await tapped(app, link.url, unsigned, link.url.replace('AAPL', 'MSFT'), old.url, link.url.slice(0, -5)),
    ).toMatchObject([
      { signature: 'valid', kind: 'Stocks', link: link.id },
      { signature: 'unsigned', kind: 'Early', link: null },
      { signature: 'wrong_destination', kind: 'Stocks', link: link.id },
      { signature: 'revoked', kind: 'Old', link: old.id },
      { signature: 'invalid', kind: null, link: null },
    ]);
    const totals = async () => (await app.report({ metrics: 'taps,rejectedTaps' })).totals;
    expect(await totals()).toEqual({ taps: 2, rejectedTaps: 3 });
    await app.update({ requireSignatures: true });
    expect(await totals()).toEqual({ taps: 1, rejectedTaps: 4 });
  });

  test("is invalid, without labels, if its token is damaged, forged or another app's", async () => {
    const app = await newApp();
    const { token } = await app.issueLink(STOCK);
    const sibling = await newApp({ teamId: app.teamId });
    const foreign = await sibling.issueLink(STOCK);
    expect(await signatures(sibling, foreign.url)).toEqual(['valid']);

    const [header, claims, signature] = token.split('.');
    const tokens = [
      foreign.token,
      `${header}.${encoded({ ...decodeJwt(token), kind: 'Other' })}.${signature}`,
      `${encoded({ ...decodeProtectedHeader(token), alg: 'none' })}.${claims}.`,
      await new SignJWT(decodeJwt(token))
        .setProtectedHeader(decodeProtectedHeader(token))
        .sign(Buffer.alloc(32)),
      token.slice(0, -1) + String.fromCharCode(token.charCodeAt(token.length - 1) + 1),
      `${encoded(null)}.${claims}.${signature}`,
      '%00%FF',
    ];
    const context = encoded({ family: 'small', activityId: 'a1' });
    expect(
      await tapped(app, ...tokens.map((each) => `${STOCK.destination}?_tsr=${each}~${context}`)),
    ).toMatchObject(
      tokens.map(() => ({ signature: 'invalid', kind: null, surface: null, family: null, activityId: null })),
    );
  });

  test('takes from the context what is not signed, key by key', async () => {
    const app = await newApp();
    const { url } = await app.issueLink({ ...STOCK, config: { symbol: 'AAPL' } });
    const context = { kind: 'Other', family: 'LARGE', variant: 'b', config: { symbol: 'X', dark: true } };
    expect(
      await tapped(app, `${url}~${encoded({ ...context, link: 'x', signature: 'revoked' })}`),
    ).toMatchObject([
      {
        signature: 'valid',
        kind: 'Stocks',
        family: 'systemLarge',
        variant: 'b',
        config: { symbol: 'AAPL', dark: 'true' },
      },
    ]);
  });

  test('survives a damaged context only if it is signed', async () => {
    const app = await newApp();
    const { url } = await app.issueLink(STOCK);
    expect(await signatures(app, `${url}~eyJra`, 'myapp://a?_tsr=~eyJra')).toEqual(['valid', 'invalid']);
  });

  test('loses only the labels of its context that break the rules, if it is signed', async () => {
    const app = await newApp();
    const { url } = await app.issueLink({ ...STOCK, config: { symbol: 'AAPL' } });
    const context = { family: 2, config: { note: 'x'.repeat(501) }, variant: 'b' };
    expect(await tapped(app, `${url}~${encoded(context)}`)).toMatchObject([
      { signature: 'valid', kind: 'Stocks', family: null, config: { symbol: 'AAPL' }, variant: 'b' },
    ]);
  });

  test('is valid anywhere under a prefix link', async () => {
    const app = await newApp();
    const { url, token } = await app.issueLink({ ...STOCK, destination: 'myapp://stock/*' });
    expect(url).toBeNull();
    expect(
      await signatures(app, `MYAPP://Stock/MSFT/news?x=1&_tsr=${token}`, `myapp://stocks?_tsr=${token}`),
    ).toEqual(['valid', 'wrong_destination']);
  });
});

test.each([
  ['https://bücher.example/neu', 'https://xn--bcher-kva.example/neu', 'valid'],
  ['https://xn--bcher-kva.example/neu', 'https://BÜCHER.example/neu', 'valid'],
  ['myapp://bücher/neu', 'myapp://xn--bcher-kva/neu', 'valid'],
  ['https://bücher.example*', 'https://xn--bcher-kva.example/neu/1', 'valid'],
  ['https://shop.example:443/a/./b/../c', 'https://shop.example/a/c', 'valid'],
  ['myapp:///settings', 'myapp:/settings', 'valid'],
  ['https://bücher.example/neu', 'https://bucher.example/neu', 'wrong_destination'],
  ['https://bücher.example/neu/*', 'https://xn--bcher-kva.example/neu/../alt', 'wrong_destination'],
  ['https://shop.example/a', 'https://shop.example:8443/a', 'wrong_destination'],
])('a link to %s that a URL parser turned into %s is %s', async (destination, parsed, signature) => {
  const app = await newApp();
  const { token } = await app.issueLink({ ...STOCK, destination });
  expect(await signatures(app, `${parsed}?_tsr=${token}`)).toEqual([signature]);
});

test('revoking a link spares stored taps, and issuing it again makes a new one', async () => {
  const app = await newApp();
  const link = await app.issueLink(STOCK);
  await tapped(app, link.url);

  expect((await app.api('DELETE', `/links/${link.id}`)).status).toBe(204);
  expect((await app.api('DELETE', `/links/${link.id}`)).status).toBe(204);
  expect((await app.api('DELETE', '/links/unknown')).status).toBe(404);
  expect((await app.api('GET', '/links')).body.links).toEqual([]);
  expect((await app.api('GET', '/links?revoked=true')).body.links).toMatchObject([{ id: link.id }]);

  const successor = await app.issueLink(STOCK);
  expect(await signatures(app, link.url, successor.url)).toEqual(['revoked', 'valid']);
  expect((await app.report({ metrics: 'taps,rejectedTaps', link: link.id })).totals).toEqual({
    taps: 1,
    rejectedTaps: 1,
  });
});

test('a rotated key verifies until it is revoked', async () => {
  const app = await newApp();
  const before = await app.issueLink(STOCK);
  expect(await signatures(app, before.url)).toEqual(['valid']);
  const { body: key } = await app.api('POST', '/signing-keys');
  const after = await app.issueLink(STOCK);

  expect(after.id).toBe(before.id);
  expect(decodeProtectedHeader(after.token).kid).toBe(key.id);
  expect(await signatures(app, before.url, after.url)).toEqual(['valid', 'valid']);
  expect((await app.api('DELETE', `/signing-keys/${key.id}`)).status).toBe(409);
  expect((await app.api('DELETE', `/signing-keys/${decodeProtectedHeader(before.token).kid}`)).status).toBe(
    204,
  );
  expect(await signatures(app, before.url, after.url)).toEqual(['revoked', 'valid']);
});

test('SDKs get the live tokens, and a 304 until they change', async () => {
  const app = await newApp();
  const link = await app.issueLink({ ...STOCK, name: 'Internal name' });
  const fetchLinks = (etag = '') =>
    fetch(`${app.url}/api/v1/sdk/links`, {
      headers: { authorization: `Bearer ${app.sdkKey}`, 'if-none-match': etag },
    });

  const first = await fetchLinks();
  const { links } = await first.json();
  expect(links).toMatchObject([{ ...STOCK, token: link.token }]);
  expect(links[0]).not.toHaveProperty('name');

  const etag = first.headers.get('etag');
  expect((await fetchLinks(etag)).status).toBe(304);
  expect((await fetchLinks(`W/${etag}`)).status).toBe(304);
  await app.api('DELETE', `/links/${link.id}`);
  expect(await (await fetchLinks(etag)).json()).toEqual({ links: [], shipped: {} });
});
