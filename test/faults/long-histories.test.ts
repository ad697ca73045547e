// One device with a very long history is counted, and holds up no other app.
import { expect, test } from 'vitest';
import { at, day, goal, newApp, snapshot, tap } from '../support';
import { expectUnavailable, serverFor, times } from './load';

const EVENTS = 100_000;
const timeOf = (number: number) => Date.parse(at(3, '00:00:00')) + 1000 * number;

test.each([
  {
    name: '50,000 taps and 50,000 goals',
    event: (number: number) => (number % 2 ? goal : tap)(timeOf(number)),
    totals: { taps: EVENTS / 2, goals: EVENTS / 2 },
  },
  {
    name: '100,000 snapshots with a timestamp in config',
    event: (number: number) =>
      snapshot(timeOf(number), { widgets: [{ kind: 'Stocks', config: { updated: timeOf(number) } }] }),
    totals: { installedDevices: 1, adds: 0, removals: 0 },
  },
])('$name from one device, with a deletion meanwhile', async ({ event, totals }) => {
  const server = await serverFor();
  const [busy, neighbour] = [await newApp({ server }), await newApp({ server })];
  await busy.send('phone', [tap(at(20))]);
  const remove = () => busy.api('POST', '/deletions', { from: day(20), to: day(20) });

  for (let sent = 0, taps = 1; sent < EVENTS; taps++) {
    for (const end = sent + EVENTS / 5; sent < end; sent += 1000)
      await busy.send(
        'phone',
        times(1000, (index) => event(sent + index)),
      );
    // Someone looks, so its history is derived again and again.
    expect((await busy.api('GET', '/report?metrics=taps')).status).toBe(200);
    await neighbour.send('phone', [tap(at(1))]);
    expect((await neighbour.report({ metrics: 'taps' })).totals).toEqual({ taps });
  }
  let answer;
  while ((answer = await remove()).status !== 202) expectUnavailable(answer);
  expect(answer.body).toEqual({ events: 1 });

  expect((await busy.report({ metrics: Object.keys(totals) })).totals).toEqual(totals);
  const { rows } = (await busy.api('GET', '/insights/goals')).body;
  expect(rows).toMatchObject(totals.goals ? [{ kind: 'Stocks', goals: totals.goals }] : []);
  expect((await busy.api('GET', `/report?metrics=taps&from=${day(20)}&to=${day(20)}`)).body.totals.taps).toBe(
    0,
  );
  expect(server.output()).not.toContain('"level":50');
});
