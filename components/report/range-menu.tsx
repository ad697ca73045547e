'use client';

import { Calendar } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatDay } from '@/server/time/days';
import { DEFAULT_PERIOD, PERIOD_NAMES, PERIODS } from '@/server/time/periods';
import { formatRange } from '../format';
import { useApp } from '../shell/app-context';
import { Field, Form, type Values } from '../ui/form';
import { Menu, MENU_ITEM } from '../ui/menu';
import { changeView, useView } from './view';

export function RangeMenu(): ReactNode {
  const { period, range } = useView();
  const { today, app } = useApp();
  const opener = (
    <>
      <Calendar size={14} className="text-muted" /> {period ? PERIODS[period].title : formatRange(range)}
    </>
  );
  return (
    <Menu align="end" opener={opener}>
      {(close) => {
        const choose = (changes: Parameters<typeof changeView>[0]): void => {
          changeView({ period: undefined, from: undefined, to: undefined, ...changes });
          close();
        };
        const apply = (values: Values): Promise<void> =>
          Promise.resolve(choose({ from: values.text('from'), to: values.text('to') }));
        const limits = { type: 'date', required: true, min: formatDay(today - 3650), max: formatDay(today) };
        return (
          <>
            {PERIOD_NAMES.map((name) => (
              <button
                key={name}
                aria-current={name === period}
                className={MENU_ITEM}
                onClick={() => choose({ period: name === DEFAULT_PERIOD ? undefined : name })}
              >
                {PERIODS[name].title}
              </button>
            ))}
            <div className="mt-1 border-t p-2.5">
              <Form submit="Apply" tone="plain" onSubmit={apply} wide>
                <Field name="from" label="From" defaultValue={formatDay(range.from)} {...limits} />
                <Field
                  name="to"
                  label="To"
                  defaultValue={formatDay(range.to)}
                  hint={`Days in ${app.timezone}.`}
                  {...limits}
                />
              </Form>
            </div>
          </>
        );
      }}
    </Menu>
  );
}
