// Old ids of version 7 leave `event_ids`, and an event must still count once.
import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { at, day, newApp, tap, withSql } from '../support';
import { expectUnavailable, post, serverFor, servicesFor, SOON, times } from './load';

function oldTap(ago = 20, fields = {}) {
  const time = Date.parse(at(ago)).toString(16).padStart(12, '0');
  return {
    ...tap(at(ago)),
    id: `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`,
    ...fields,
  };
}

const listedIds = async ({ databaseUrl }: { databaseUrl?: string }) =>
  (await withSql(databaseUrl, (sql) => sql`select id from event_ids`)).map(({ id }) => id).sort();

const accepted = (receipts) => receipts.reduce((sum, receipt) => sum + receipt.accepted, 0);

test('a worker lets them go, and they are duplicates still, until their events are erased or deleted', async () => {
  const server = await serverFor();
  const app = await newApp({ server });
  const [erased, deleted, kept, young, random] = [oldTap(), oldTap(25), oldTap(), oldTap(1), tap(at(20))];
  await app.send('erased', [erased]);
  await app.send('phone', [deleted, kept, young, random]);
  await app.settle();
  await withSql(server.databaseUrl, (sql) => sql`update storage_states set tidy_at = 0`);
  await expect.poll(() => listedIds(server), SOON).toEqual([young.id, random.id].sort());

  const all = [erased, deleted, kept, young, random];
  const spoilt = [
    { ...kept, id: kept.id.toUpperCase() },
    { ...kept, at: 'never' },
  ];
  expect(await app.send('phone', [...all, ...spoilt])).toEqual({ accepted: 0, duplicates: 7, rejected: [] });
  expect(await listedIds(server)).toHaveLength(2);

  await app.api('DELETE', '/devices/erased');
  await app.api('POST', '/deletions', { from: day(25), to: day(25) });
  await app.settle();
  expect(await app.send('phone', all)).toMatchObject({ accepted: 2, duplicates: 3 });
  expect(await app.send('phone', all)).toMatchObject({ accepted: 0 });
  expect((await app.report({ metrics: 'taps' })).totals).toEqual({ taps: 5 });
});

test('two servers that are sent them again and again, while they leave, count each once', async () => {
  const first = await serverFor({ TESSERA_ROLES: 'ingest' });
  const second = await serverFor({ TESSERA_ROLES: 'ingest', DATABASE_URL: first.databaseUrl });
  const app = await newApp({ server: first });
  const { storage } = await servicesFor(first);
  const events = [];
  for (let round = 0; round < 4; round++) {
    events.push(...times(20, () => oldTap()));
    let isDraining = true;
    async function keepSending(server, device: string) {
      const receipts = [];
      do receipts.push(await app.via(server).send(device + receipts.length, events));
      while (isDraining);
      return receipts;
    }
    const [, ...receipts] = await Promise.all([
      storage.drain(Number(app.appId)).finally(() => (isDraining = false)),
      ...times(4, (index) => keepSending(index % 2 ? first : second, `d${index}-`)),
    ]);
    expect(accepted(receipts.flat())).toBe(20);
  }
  await storage.drain(Number(app.appId));
  expect(await listedIds(first)).toEqual([]);
  expect((await app.exportEvents()).map(({ id }) => id).sort()).toEqual(events.map(({ id }) => id).sort());
});

test('only they are looked for in the parts, and an app that asks too much of that gets 503', async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const app = await newApp({ server });
  const { storage } = await servicesFor(server);
  const stored = oldTap();
  await app.send('phone', [stored]);
  await storage.drain(Number(app.appId));

  const { waiting } = await withSql(server.databaseUrl, (sql) =>
    sql.begin(async (locker) => {
      await locker`lock parts`;
      const waiting = times(105, () => post(app, [{ ...stored, at: 'never' }]));
      // After any other status an SDK would not send them again.
      expectUnavailable(await Promise.race(waiting));
      expect(await app.send('phone', [oldTap(1), oldTap(1, { at: 'never' })])).toMatchObject({
        accepted: 1,
        rejected: [{ index: 1 }],
      });
      return { waiting };
    }),
  );
  await Promise.all(waiting);
  expect(await app.send('phone', [stored, oldTap()])).toMatchObject({ accepted: 1, duplicates: 1 });
});
