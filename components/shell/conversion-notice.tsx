import type { ReactNode } from 'react';
import type { DataVersion } from '@/server/analytics/reports/data-version';
import { plural } from '../format';

/** Above every page of an app, since none of its numbers are whole meanwhile. */
export function ConversionNotice({ conversion }: Pick<DataVersion, 'conversion'>): ReactNode {
  if (!conversion) return null;
  const { done, total } = conversion;
  return (
    <p role="status" className="border-b bg-card px-4 py-2 text-center">
      <strong>The numbers are incomplete while this app&apos;s data is converted after an upgrade.</strong>{' '}
      {total > 0 && `${Math.floor((100 * done) / total)}% of ${plural(total, 'event')} are done. `}
      New events are kept, and counted afterwards.
    </p>
  );
}
