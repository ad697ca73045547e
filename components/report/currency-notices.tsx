// What must be said beside a sum of money: what it leaves out, and whether it adds unlike currencies.
import Link from 'next/link';
import type { ReactNode } from 'react';
import type { RevenueMeta } from '@/server/analytics/reports/revenue';
import { plural } from '../format';
import { useApp } from '../shell/app-context';
import type { ReportSpec } from './plan';
import { type ReportData, useReport } from './use-report';

const list = new Intl.ListFormat('en-GB');

export function CurrencyNotices({ data: { spec, meta } }: { data: ReportData }): ReactNode {
  return (
    <>
      {meta.unconverted && <UnconvertedNotice meta={meta} />}
      {spec.metrics.includes('goalValue') && <MixedNotice spec={spec} />}
    </>
  );
}

export function UnconvertedNotice({ meta }: { meta: Partial<RevenueMeta> }): ReactNode {
  const { base, role, canEdit } = useApp();
  const parts = Object.entries(meta.unconverted ?? {}).map(
    ([code, goals]) => `${plural(goals, 'goal')} in ${code}`,
  );
  if (parts.length === 0) return null;
  return (
    <p role="status" className="text-warn">
      Revenue leaves out {list.format(parts)}, for lack of {meta.currency ? 'a rate' : 'a reporting currency'}
      .{' '}
      {role !== 'guest' && (
        <Link className="link" href={`${base}/settings#currency`}>
          {canEdit ? 'Set one in Settings' : 'An admin can set one in Settings'}
        </Link>
      )}
    </p>
  );
}

function MixedNotice({ spec: { only, ignores, range } }: { spec: ReportSpec }): ReactNode {
  const { app } = useApp();
  const { answer } = useReport({ metrics: ['goalValue'], by: ['currency'], only, ignores, range });
  const codes = new Set(answer?.rows.map((row) => String(row.currency ?? app.currency ?? 'no currency')));
  if (codes.size < 2) return null;
  return (
    <p role="status" className="text-warn">
      Goal value adds up amounts in {list.format([...codes].sort())} as they were sent. For a sum in one
      currency, use Revenue.
    </p>
  );
}
