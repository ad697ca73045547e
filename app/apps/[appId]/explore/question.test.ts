import { expect, test } from 'vitest';
import { DIMENSION_NAMES } from '@/server/analytics/reports/dimensions';
import { METRIC_NAMES } from '@/server/analytics/reports/metrics';
import { queryFor } from '@/server/analytics/reports/report-query';
import { canAddMetric, leftOut, paramsOf, readQuestion } from './question';

const read = (query: string) => readQuestion(new URLSearchParams(query), { unit: 'day' });

test('an address gives a question, which gives the address again', () => {
  expect(read('')).toEqual({ metrics: ['taps'], unit: 'day', splits: [], chart: 'line' });
  const params = { metrics: 'goals,goalValue', by: 'week,name,config.city', chart: 'bar' };
  expect(paramsOf(read(new URLSearchParams(params).toString()))).toEqual(params);
});

test('what cannot be shown is left out', () => {
  expect(read('metrics=views,taps,taps&by=kind,nothing,family,region&chart=line')).toEqual({
    metrics: ['taps'],
    unit: undefined,
    splits: ['kind', 'family'],
    chart: 'bar',
  });
  expect(read('metrics=taps').chart).toBe('table');
  const query = 'metrics=views,installedDevices&by=hour,kind';
  expect(leftOut(new URLSearchParams(query), read(query))).toEqual(['views', 'hour']);
});

test('a metric is offered exactly where the API answers it', () => {
  const isAnswered = (query: string) => {
    try {
      return Boolean(queryFor({ timezone: 'UTC' }, new URLSearchParams(query)));
    } catch {
      return false;
    }
  };
  for (const metric of METRIC_NAMES) {
    for (const by of ['hour', 'trait.plan', ...DIMENSION_NAMES]) {
      const query = `metrics=${metric}&by=${by}`;
      expect(
        canAddMetric(metric, { ...read(`metrics=taps&by=${by}`), metrics: [] }, { filters: [] }),
        query,
      ).toBe(isAnswered(query));
    }
  }
});
