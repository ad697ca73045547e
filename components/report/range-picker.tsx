'use client';

import { Calendar } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { formatDay } from '@/server/platform/time/days';
import { COMPARISONS, type Period, PERIOD_NAMES, PERIODS } from '@/server/platform/time/periods';
import { formatRange } from '../format';
import { Checkbox, SelectField, Field, Form, type Values } from '../ui/form';
import { Popover } from '../ui/popover';
import { POPUP_ITEM } from '../ui/popup';
import { useSource } from './source';
import { changeView, defaultComparison, defaultPeriodAt, useView } from './view';

const COMPARISON_TITLES = {
  previous: 'The period before',
  month: 'A month before',
  year: '52 weeks before',
  off: 'Nothing',
};
const SHORTCUTS: Partial<Record<Period, string>> = {
  today: 'd',
  '7d': 'w',
  '30d': 'm',
  '90d': 'q',
  '365d': 'y',
};

function periodChanges(period: Period): Record<string, string | undefined> {
  return {
    period: period === defaultPeriodAt(location.pathname) ? undefined : period,
    from: undefined,
    to: undefined,
  };
}

function onKey({ key, target, altKey, ctrlKey, metaKey }: KeyboardEvent): void {
  const busy = target instanceof Element && target.closest('input, select, textarea, dialog, [role=menu]');
  const period = PERIOD_NAMES.find((name) => SHORTCUTS[name] === key);
  if (period && !busy && !altKey && !ctrlKey && !metaKey) changeView(periodChanges(period));
}

export function RangePicker(): ReactNode {
  useEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  const { period, range, comparison, debug } = useView();
  const { today, timezone } = useSource();
  const trigger = (
    <>
      <Calendar size={14} className="text-muted" /> {period ? PERIODS[period].title : formatRange(range)}
    </>
  );
  return (
    <Popover title="Date range" trigger={trigger}>
      {(close) => {
        const choose = (changes: Parameters<typeof changeView>[0]): void => {
          changeView(changes);
          close();
        };
        const apply = (values: Values): Promise<void> =>
          Promise.resolve(choose({ period: undefined, from: values.text('from'), to: values.text('to') }));
        const limits = { type: 'date', required: true, min: formatDay(today - 3650), max: formatDay(today) };
        return (
          <>
            {PERIOD_NAMES.map((name) => (
              <button
                key={name}
                aria-current={name === period}
                aria-keyshortcuts={SHORTCUTS[name]}
                className={POPUP_ITEM}
                onClick={() => choose(periodChanges(name))}
              >
                {PERIODS[name].title}
                <kbd className="font-sans text-xs font-normal text-muted uppercase" aria-hidden>
                  {SHORTCUTS[name]}
                </kbd>
              </button>
            ))}
            <div className="mt-1 grid gap-3 border-t p-2.5">
              <SelectField
                name="compare"
                label="Compare with"
                value={comparison}
                options={COMPARISONS.map((name) => [name, COMPARISON_TITLES[name]])}
                onChange={({ target: { value } }) =>
                  changeView({ compare: value === defaultComparison(period) ? undefined : value })
                }
              />
              <Checkbox
                name="debug"
                label="Debug devices only"
                checked={debug}
                onChange={() => choose({ debug: debug ? undefined : 'true' })}
              />
            </div>
            <div className="border-t p-2.5">
              <Form submit="Apply" tone="plain" onSubmit={apply} wide>
                <Field name="from" label="From" defaultValue={formatDay(range.from)} {...limits} />
                <Field
                  name="to"
                  label="To"
                  defaultValue={formatDay(range.to)}
                  hint={`Days in ${timezone ?? "each app's own time zone"}.`}
                  {...limits}
                />
              </Form>
            </div>
          </>
        );
      }}
    </Popover>
  );
}
