import { describe, expect, it } from 'vitest';
import { parseDay } from '@/server/platform/time/days';
import { planReport } from './plan';
import { readView } from './view';

const today = Number(parseDay('2026-03-31'));
const view = (search: string) => readView(new URLSearchParams(search), { today, firstHourlyDay: today - 30 });

describe('a card on a page', () => {
  it('asks for the last 30 days unless the address says otherwise', () => {
    expect(planReport({ metrics: ['taps'], by: ['day', 'kind'] }, view('period=nonsense')).query).toBe(
      'metrics=taps&by=day,kind&from=2026-03-02&to=2026-03-31',
    );
    expect(planReport({ metrics: ['taps'] }, view('from=2026-02-03&to=2026-01-01')).query).toBe(
      'metrics=taps&from=2026-01-01&to=2026-02-03',
    );
  });

  it('passes on filters, also those for an absent label, and nothing else', () => {
    const { query } = planReport(
      { metrics: ['taps'] },
      view('period=today&family=&config.city=A%26B&metric=x'),
    );
    expect(query).toBe('metrics=taps&from=2026-03-31&to=2026-03-31&family=&config.city=A%26B');
  });

  it('names a filter that its metric cannot take', () => {
    expect(planReport({ metrics: ['taps', 'adds'] }, view('kind=A&family=systemSmall')).conflict).toEqual({
      field: 'family',
      message: 'Adds cannot be filtered by family.',
    });
  });

  it('never widens its own subject', () => {
    const spec = { metrics: ['taps' as const], only: { surface: ['widget'] } };
    expect(planReport(spec, view('surface=widget&surface=control')).query).toMatch(/31&surface=widget$/);
    expect(planReport(spec, view('surface=control'))).toEqual({
      conflict: { field: 'surface', message: expect.stringContaining('only the surface Widget') },
    });
  });

  it('compares a month with the same dates of the last', () => {
    const earlier = { metrics: ['taps' as const], earlier: true };
    expect(planReport(earlier, view('period=month')).query).toContain('from=2026-02-01&to=2026-02-28');
    expect(planReport(earlier, view('period=month'), true).query).toBe(
      'metrics=taps&period=month&compare=month',
    );
  });

  it('knows which parts of the address have no effect', () => {
    expect(view('Kind=A&debug=1&compare=x&to=31.3.26&period=7d&period=90d').ignored).toEqual([
      'Kind',
      'debug',
      'compare',
      'to',
      'period',
    ]);
    expect(view('from=2026-03-30&debug=TRUE&kind=A&metric=taps&utm_source=mail')).toMatchObject({
      ignored: [],
      debug: true,
      range: { from: today - 1, to: today },
    });
  });
});
