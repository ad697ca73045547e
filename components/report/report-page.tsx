import type { ReactNode } from 'react';
import { Page } from '../shell/page';
import { FilterChips } from './filter-chips';
import { FirstSteps } from './first-steps';
import { RangePicker } from './range-picker';

export function ViewControls(): ReactNode {
  return (
    <div className="flex min-w-0 grow flex-wrap justify-end gap-2">
      <FilterChips />
      <RangePicker />
    </div>
  );
}

/** A page with a range and filters. */
export function ReportPage({
  title,
  notice,
  children,
}: {
  title: ReactNode;
  notice?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <Page
      title={title}
      aside={
        <>
          {notice}
          <ViewControls />
        </>
      }
    >
      <FirstSteps />
      {children}
    </Page>
  );
}

export function Columns({ children }: { children: ReactNode }): ReactNode {
  return <div className="grid grid-cols-1 gap-4 md:grid-cols-2">{children}</div>;
}
