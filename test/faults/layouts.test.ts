// Days that were closed before taps had a packed copy, in the grains of release 0.1.0.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { fold } from '@/server/analytics/rollups/fold';
import { requestRebuild } from '@/server/analytics/rollups/fold-state';
import { decodeGrain, encodeGrain } from '@/server/analytics/rollups/grain-codec';
import { addSegments } from '@/server/analytics/rollups/segment-store';
import { GRAINS, UNPACKED_LAYOUT } from '@/server/analytics/rollups/streams';
import { at, day, newApp, queryString, tap } from '../support';
import { serverFor, times } from './load';

const ALL = { metrics: 'taps,tapDevices', from: day(40), to: day(0) };
const TWO_LABELS = [
  { by: 'platform,osVersion' },
  { by: 'day,kind,appVersion' },
  { by: 'month,region', country: 'DE' },
  { by: 'week,config.city', kind: 'Kind0' },
  { by: 'config,osVersion' },
  { by: 'country', 'config.city': 'City1' },
];
const THREE_LABELS = { ...ALL, by: 'day', kind: 'Kind0', country: 'DE', 'config.city': 'City0' };

/** Stores the app's taps as the layout before did: in the grains that are now retired, with no packed copy. */
async function downgrade(sql, appId: number) {
  const packed = GRAINS.find(({ form }) => form === 'packed');
  const taken = await sql`delete from segments where app_id = ${appId} and grain = ${packed.id} returning *`;
  for (const { generation, debug, day, ...encoded } of taken) {
    const facts = decodeGrain(encoded, packed);
    const retired = GRAINS.filter(({ form }) => form === 'retired');
    const segments = retired.map((grain) => ({
      debug,
      day,
      grain: grain.id,
      ...encodeGrain([facts], grain),
    }));
    await addSegments(sql, { appId, generation }, segments);
  }
  const grains = GRAINS.filter((grain) => grain !== packed).map((grain) => ({ ...grain, form: undefined }));
  await sql`update fold_states set layout = ${UNPACKED_LAYOUT}, closed_grains = ${JSON.stringify(grains)} where app_id = ${appId}`;
}

test('closed days keep their answers through an upgrade and later rebuilds, also beside newer days', async () => {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const { sql } = connect(server.databaseUrl, 1);
  onTestFinished(() => sql.end());
  const app = await newApp({ server });
  const appId = Number(app.appId);
  const foldAll = async () => {
    while ((await fold(sql, appId)) !== 'done');
  };
  const ask = (params) => app.api('GET', `/report?${queryString(params)}`);
  const answer = async (params) => {
    const { status, body } = await ask(params);
    expect(status, JSON.stringify(body)).toBe(200);
    return [body.rows, body.totals];
  };
  const answers = (source = 'auto') =>
    Promise.all(TWO_LABELS.map((asked) => answer({ ...ALL, ...asked, source })));

  for (const device of times(6, Number)) {
    const labels = { platform: 'ios', osVersion: `18.${device % 3}`, appVersion: `1.${device % 2}` };
    const taps = times(12, (index) =>
      tap(at([30, 29, 15, 2][index % 4]), {
        kind: `Kind${(index + device) % 3}`,
        region: `row-${index % 2}`,
        config: { city: `City${index % 5}` },
      }),
    );
    await app.send({ id: `d${device}`, ...labels, country: device < 4 ? 'DE' : 'NP' }, taps);
  }
  await foldAll();
  const expected = await answers('raw');
  const newer = { ...THREE_LABELS, from: day(20) };
  const expectedNewer = await answer({ ...newer, source: 'raw' });
  expect(expectedNewer[1].taps).toBeGreaterThan(0);

  await app.update({ retentionDays: 22 });
  await foldAll();
  await downgrade(sql, appId);
  expect(await answers(), 'before the rebuild').toEqual(expected);
  await foldAll();
  expect(await answers(), 'after the upgrade').toEqual(expected);

  await app.update({ retentionDays: 8 });
  await foldAll();
  await requestRebuild(sql, appId);
  await foldAll();
  expect(await answers(), 'with days closed under both layouts').toEqual(expected);

  // Only the days closed with a packed copy can answer this, and the others must not read as zero.
  expect(await answer(newer)).toEqual(expectedNewer);
  expect(await ask(THREE_LABELS)).toMatchObject({ status: 422 });
});
