import { type ReactNode, startTransition, useOptimistic } from 'react';
import { useConfigKeys } from '@/components/report/config-card';
import { optionTitle } from '@/components/report/labels';
import { UNIT_TITLES } from '@/components/report/report-table';
import { useSource } from '@/components/report/source';
import { useKnownNames } from '@/components/report/use-known-names';
import { changeView, useView } from '@/components/report/view';
import { CARD } from '@/components/ui/card';
import { Chip } from '@/components/ui/chip';
import { SelectField } from '@/components/ui/form';
import { useInBrowser } from '@/components/ui/in-browser';
import type { DimensionName, TimeUnit } from '@/server/analytics/reports/dimensions';
import { METRIC_NAMES, type MetricName, metricOf } from '@/server/analytics/reports/metrics';
import {
  canAddMetric,
  chartFor,
  CHARTS,
  chartsFor,
  paramsOf,
  type Question,
  takes,
  unitsFor,
} from './question';

export function Controls({ asked }: { asked: Question }): ReactNode {
  const [view, { firstHourlyDay }, inBrowser] = [useView(), useSource(), useInBrowser()];
  // The page follows the address only once the answer is drawn, and the next choice may come sooner.
  const [question, show] = useOptimistic(asked);
  const { metrics, unit, splits, chart } = question;
  const ask = (changes: Partial<Question>): void => {
    const changed = { ...question, ...changes };
    // A chart that was only the default gives way to the next question's.
    const next = { ...changed, chart: chartFor(changed, changes.chart ?? paramsOf(question).chart) };
    startTransition(() => {
      show(next);
      changeView(paramsOf(next));
    });
  };

  const keys = useConfigKeys({ metrics: ['installedDevices', 'taps'], unfiltered: true });
  const { traits } = useKnownNames();
  const dimensions = [
    ...metricOf(metrics[0] ?? 'taps').dimensions.filter((name) => name !== 'trait'),
    ...traits.map((key) => `trait.${key}` as const),
    // In `by`, a comma parts two names.
    ...keys.filter((key) => !key.includes(',')).map((key) => `config.${key}` as const),
  ].filter((dimension) => takes(metrics, dimension));
  const splitField = (index: number, label: string): ReactNode => (
    <SelectField
      name={`split-${index}`}
      label={label}
      value={splits[index] ?? ''}
      disabled={index > splits.length}
      options={[
        ['', 'Nothing'],
        ...[...new Set([...dimensions, ...splits])]
          .filter((name) => name === splits[index] || !splits.includes(name))
          .map((name) => [name, optionTitle(name)] as const),
      ]}
      onChange={({ target: { value } }) =>
        ask({
          splits: splits.toSpliced(index, 1, ...(value ? [value as DimensionName] : [])),
        })
      }
    />
  );

  const addable = METRIC_NAMES.filter(
    (name) => !metrics.includes(name) && canAddMetric(name, question, view),
  );
  const metricOptions = (names: MetricName[]): [string, string][] =>
    names.map((name) => [name, metricOf(name).title]);
  const [first = 'taps', ...others] = metrics;
  const firsts = METRIC_NAMES.filter(
    (name) =>
      name === first ||
      (!others.includes(name) && canAddMetric(name, { ...question, metrics: others }, view)),
  );
  return (
    <fieldset
      aria-label="Question"
      disabled={!inBrowser}
      className={`${CARD} grid grid-cols-2 gap-3 p-4 sm:grid-cols-3 sm:p-5 lg:grid-cols-6`}
    >
      <SelectField
        name="metric"
        label="Metric"
        value={first}
        options={metricOptions(firsts)}
        onChange={({ target }) => ask({ metrics: metrics.with(0, target.value as MetricName) })}
      />
      <SelectField
        name="another"
        label="Add a metric"
        value=""
        disabled={addable.length === 0}
        options={[['', 'Choose'], ...metricOptions(addable)]}
        onChange={({ target }) => ask({ metrics: [...metrics, target.value as MetricName] })}
      />
      <SelectField
        name="unit"
        label="Over time"
        value={unit ?? ''}
        options={[
          ['', 'Whole range'],
          ...unitsFor(question, view, firstHourlyDay).map((each) => [each, UNIT_TITLES[each]] as const),
        ]}
        onChange={({ target }) => ask({ unit: (target.value as TimeUnit | '') || undefined })}
      />
      {splitField(0, 'Split by')}
      {splitField(1, 'Then by')}
      <SelectField
        name="chart"
        label="Show as"
        value={chart}
        options={chartsFor(question).map((each) => [each, CHARTS[each]])}
        onChange={({ target }) => ask({ chart: target.value as Question['chart'] })}
      />
      {others.length > 0 && (
        <div className="col-span-full flex flex-wrap gap-2">
          {others.map((name) => (
            <Chip
              key={name}
              title="And"
              value={metricOf(name).title}
              removal={`Remove ${metricOf(name).title}`}
              onRemove={() => ask({ metrics: metrics.filter((each) => each !== name) })}
            />
          ))}
        </div>
      )}
    </fieldset>
  );
}
