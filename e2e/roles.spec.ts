// It opens no page, but the web role needs the dashboard's build, which only these tests wait for.
import { request } from '../test/support/client';
import { at, day, tap } from '../test/support/events';
import { withSql } from '../test/support/sql';
import { expect, setUp, test } from './fixtures';

const SOON = { timeout: 30_000 };

test('web, ingest and worker each run alone, and meet only in the database', async ({ start }) => {
  const worker = await start({ TESSERA_ROLES: 'worker' });
  const alone = (TESSERA_ROLES: string) => start({ DATABASE_URL: worker.databaseUrl, TESSERA_ROLES });
  const [ingest, web] = await Promise.all([alone('ingest'), alone('web')]);
  const pages = await Promise.all([web, ingest, worker].map(({ url }) => request(`${url}/sign-in`, 'GET')));
  expect(pages.map(({ status }) => status)).toEqual([200, 404, 404]);

  const app = await setUp(ingest);
  const managed = app.via(web);
  await app.send('phone', [tap(at(40)), tap(at(2, '20:00:00'))]);
  await managed.settle();

  await managed.update({ timezone: 'Asia/Tokyo' });
  expect((await managed.report({ metrics: 'taps', from: day(1) })).totals).toEqual({ taps: 1 });
  await managed.update({ retentionDays: 30 });
  await expect.poll(() => managed.exportEvents(), SOON).toHaveLength(1);

  await withSql(worker.databaseUrl, async (sql) => {
    await sql`delete from apps`;
    await expect.poll(() => sql`select from parts`, SOON).toHaveLength(0);
  });
});
