// Days that were closed under an older layout, such as that of release 0.1.0.
import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { fold } from '@/server/analytics/rollups/fold';
import { requestRebuild } from '@/server/analytics/rollups/fold-state';
import { decodeGrain, encodeGrain } from '@/server/analytics/rollups/grain-codec';
import { addSegments } from '@/server/analytics/rollups/segment-store';
import { GRAINS, olderFacets, UNPACKED_LAYOUT } from '@/server/analytics/rollups/streams';
import { at, day, goal, newApp, open, queryString, tap } from '../support';
import { serverFor, times } from './load';

const ALL = { metrics: 'taps,tapDevices', from: day(40), to: day(0) };
const TWO_LABELS = [
  { by: 'platform,osVersion' },
  { by: 'day,kind,appVersion' },
  { by: 'month,region', country: 'DE' },
  { by: 'week,config.city', kind: 'Kind0' },
  { by: 'config,osVersion' },
  { by: 'country', 'config.city': 'City1' },
  { by: 'destination' },
  { by: 'destination,kind', country: 'DE' },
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
  const newer = GRAINS.findIndex(({ stream }) => stream === 'views');
  await sql`delete from segments where app_id = ${appId} and grain >= ${newer}`;
  const grains = GRAINS.slice(0, newer).map((grain) => ({ ...grain, form: undefined }));
  await sql`update fold_states set layout = ${UNPACKED_LAYOUT}, closed_grains = ${JSON.stringify(grains)} where app_id = ${appId}`;
}

/** An app that is folded only when the test says so. */
async function appFoldedByHand() {
  const server = await serverFor({ TESSERA_ROLES: 'ingest' });
  const { sql } = connect(server.databaseUrl, 1);
  onTestFinished(() => sql.end());
  const app = await newApp({ server });
  const appId = Number(app.appId);
  const foldAll = async () => {
    while ((await fold(sql, appId)) !== 'done');
  };
  const ask = (params, path = '/report') => app.api('GET', `${path}?${queryString(params)}`);
  const answer = async (params, path?: string) => {
    const { status, body } = await ask(params, path);
    expect(status, JSON.stringify(body)).toBe(200);
    return [body.rows, body.totals];
  };
  return { sql, app, appId, foldAll, ask, answer };
}

test('closed days keep their answers through an upgrade and later rebuilds, also beside newer days', async () => {
  const { sql, app, appId, foldAll, ask, answer } = await appFoldedByHand();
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

test('opens are null on days that were closed before they were counted, and goal values are still known', async () => {
  const { sql, app, appId, foldAll, answer } = await appFoldedByHand();
  const eventsOn = (ago: number) => [
    open(at(ago)),
    open(at(ago)),
    tap(at(ago)),
    goal(at(ago), { value: ago + 0.1 }),
  ];
  await app.send({ id: 'a', platform: 'ios' }, [30, 15, 2].flatMap(eventsOn));
  await foldAll();
  await app.update({ retentionDays: 22 });
  await foldAll();
  await downgrade(sql, appId);
  await foldAll();
  await app.update({ retentionDays: 8 });
  await foldAll();
  await requestRebuild(sql, appId);
  await foldAll();

  const asked = { metrics: 'opens,tapShare,activeDevices,goalValue', from: day(30), to: day(0) };
  for (const path of ['/report', '/api/v1/report']) {
    const [rows, totals] = await answer({ ...asked, by: 'day' }, path);
    expect([30, 29, 15, 14, 2].map((ago) => Object.values(rows[30 - ago]).slice(1))).toEqual([
      [null, null, 1, 30.1],
      [null, null, 0, 0],
      [2, 0.5, 1, 15.1],
      [0, null, 0, 0],
      [2, 0.5, 1, 2.1],
    ]);
    expect(totals).toEqual({ opens: null, tapShare: null, activeDevices: 1, goalValue: 47.3 });
    expect((await answer({ ...asked, by: 'platform' }, path))[0]).toEqual([
      { platform: 'ios', opens: null, tapShare: null, activeDevices: 1, goalValue: null },
    ]);
    expect((await answer({ ...asked, from: day(20), platform: 'ios' }, path))[1]).toEqual({
      opens: 4,
      tapShare: 0.5,
      activeDevices: 1,
      goalValue: 17.2,
    });
  }
});

test('a packed copy with fewer facets is packed anew for closed days, and fills the grains that were missing', async () => {
  const { sql, app, appId, foldAll, answer } = await appFoldedByHand();
  await app.send({ id: 'a', country: 'DE' }, [tap(at(30), { kind: 'Kind0', config: { city: 'City0' } })]);
  await foldAll();
  const expected = await answer(THREE_LABELS);
  expect(expected[1].taps).toBe(1);
  await app.update({ retentionDays: 22 });
  await foldAll();

  const packed = GRAINS.find(({ form }) => form === 'packed');
  const older = { ...packed, facets: olderFacets(packed.facets) };
  const [segment] =
    await sql`delete from segments where app_id = ${appId} and grain = ${packed.id} returning *`;
  await addSegments(sql, { appId, generation: segment.generation }, [
    { ...segment, ...encodeGrain([decodeGrain(segment, packed)], older) },
  ]);
  const grains = JSON.stringify(GRAINS.with(packed.id, older).filter(({ isLater }) => !isLater));
  await sql`update fold_states set layout = ${UNPACKED_LAYOUT + 1}, closed_grains = ${grains} where app_id = ${appId}`;
  await foldAll();
  expect(await answer({ ...THREE_LABELS, destination: '' })).toEqual(expected);
  expect((await answer({ ...ALL, by: 'platform' }))[0]).toEqual([{ platform: null, taps: 1, tapDevices: 1 }]);
});
