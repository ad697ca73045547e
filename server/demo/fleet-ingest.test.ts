import { expect, test } from 'vitest';
import { formatDay } from '@/server/platform/time/days';
import { newApp } from '@/test/support';
import { linksToIssue } from './catalogue';
import { simulateFleet } from './fleet';
import { SAMPLE_FLEET } from './options';

test('a small fleet goes through ingest with nothing rejected, and shows in the metrics', async () => {
  const app = await newApp();
  const links = await Promise.all(linksToIssue(SAMPLE_FLEET).map((link) => app.issueLink(link)));
  const days = [
    ...simulateFleet({ ...SAMPLE_FLEET, devices: 60, days: 8, intensity: 60, end: Date.now(), links }),
  ];

  const sent = { tap: 0, action: 0, refresh: 0, goal: 0, open: 0, snapshot: 0, activity: 0, view: 0 };
  for (const { batches } of days) {
    await Promise.all(
      [...batches].map(async ({ device, events }) => {
        for (const { type, count = 1 } of events) sent[type] += count;
        expect(await app.send(device, events)).toEqual({
          accepted: events.length,
          duplicates: 0,
          rejected: [],
        });
      }),
    );
  }

  const range = { from: formatDay(days[0].day), to: formatDay(days[7].day) };
  const metrics = `taps,rejectedTaps,actions,failedActions,refreshes,goals,activeDevices,installedDevices,adds,
    activitiesTapped,activitiesEnded,activitiesDismissed,activitiesUnfinished,viewSeconds`;
  const { totals } = await app.report({ ...range, metrics });
  expect(Object.keys(totals).filter((metric) => !(totals[metric] > 0))).toEqual([]);
  expect(totals).toMatchObject({ actions: sent.action, refreshes: sent.refresh, goals: sent.goal });
  expect(totals.taps + totals.rejectedTaps).toBe(sent.tap);

  const { rows } = await app.report({ ...range, metrics: 'taps,rejectedTaps', by: 'signature' });
  const taps = Object.fromEntries(
    rows.map((row: { signature: string; taps: number; rejectedTaps: number }) => [
      row.signature,
      row.taps + row.rejectedTaps,
    ]),
  );
  expect(Object.keys(taps).sort()).toEqual(['invalid', 'unsigned', 'valid']);
  expect(taps.valid).toBeGreaterThan(0.85 * sent.tap);
});
