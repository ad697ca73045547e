import type { ReactNode } from 'react';
import { Page } from '../shell/page';
import { FilterChips } from './filter-chips';
import { type FilterName, FilterPicker } from './filter-picker';
import { FirstSteps } from './first-steps';
import { IgnoredNotice } from './ignored-notice';
import { RangePicker } from './range-picker';

/** `filters` are those to offer, if not all. */
export function ViewControls({ filters }: { filters?: FilterName[] }): ReactNode {
  return (
    <div className="flex min-w-0 grow flex-wrap justify-end gap-2">
      <FilterChips />
      <FilterPicker dimensions={filters} />
      <RangePicker />
    </div>
  );
}

/** A page with a range and filters. */
export function ReportPage({
  title,
  notice,
  filters,
  children,
}: {
  title: ReactNode;
  notice?: ReactNode;
  filters?: FilterName[];
  children: ReactNode;
}): ReactNode {
  return (
    <Page
      title={title}
      aside={
        <>
          {notice}
          <ViewControls filters={filters} />
        </>
      }
    >
      <IgnoredNotice />
      <FirstSteps />
      {children}
    </Page>
  );
}

export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid grid-cols-1 gap-4 md:grid-cols-2">{children}</div>;
}
