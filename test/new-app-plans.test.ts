// Postgres takes an app that its statistics do not know yet for empty, and any plan for cheap.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { queryFor } from '@/server/analytics/reports/report-query';
import { runReport } from '@/server/analytics/reports/run-report';
import { serverFor, times } from './faults/load';
import { activity, at, day, emptyDatabase, newApp, refresh, snapshot } from './support';
import { countReads } from './support/sql';

const TABLES = ['events', 'label_sets', 'devices'];
const DEVICES = 60;

test('a report from raw events reads each table a few times, and not once for each event', async () => {
  const server = await serverFor({ DATABASE_URL: await emptyDatabase() });
  const { sql } = connect(server.databaseUrl, 1);
  onTestFinished(() => sql.end());
  for (const table of TABLES) await sql`alter table ${sql(table)} set (autovacuum_enabled = false)`;
  async function filledApp() {
    const app = await newApp({ server });
    await Promise.all(
      times(DEVICES, (device) =>
        app.send({ id: `d${device}`, debug: device % 2 === 0 }, [
          snapshot(at(2), { widgets: [] }),
          snapshot(at(1), { widgets: [{ kind: 'Stocks' }] }),
          activity(at(1)),
          ...times(7, (index) => refresh(at(1), { config: { symbol: `${device}-${index}` } })),
        ]),
      ),
    );
    return app;
  }
  await filledApp();
  await sql`analyze`;
  const appId = Number((await filledApp()).appId);
  // Its reads would count too.
  await server.stop();

  async function reads() {
    let sum = 0;
    for (const table of TABLES) sum += await countReads(sql, table);
    return sum;
  }
  const events = 10 * DEVICES;
  for (const [metric, filter, total] of [
    ['refreshes', 'kind=Stocks', 210],
    ['refreshes', 'region=', 210],
    ['refreshes', 'debug=true', 210],
    ['adds', '', 30],
    ['activitiesStarted', '', 30],
  ] as const) {
    const params = new URLSearchParams(`metrics=${metric}&by=hour&from=${day(1)}&${filter}`);
    const query = queryFor({ timezone: 'UTC' }, params);
    const before = await reads();
    const { totals } = await runReport(sql, { appId, requireSignatures: false, query });
    expect(totals).toEqual({ [metric]: total });
    expect.soft((await reads()) - before, params.toString()).toBeLessThan(10 * events);
  }
});
