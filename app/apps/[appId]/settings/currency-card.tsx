import type { ReactNode } from 'react';
import { plural } from '@/components/format';
import { useReport } from '@/components/report/use-report';
import { useApp } from '@/components/shell/app-context';
import { Card } from '@/components/ui/card';
import { Dialog } from '@/components/ui/dialog';
import { Facts } from '@/components/ui/facts';
import { CurrencyForm } from './currency-form';

/** Within the longest range that a report takes. */
const DAYS_SEARCHED = 3600;

export function CurrencyCard(): ReactNode {
  const { app, today, canEdit } = useApp();
  const { currency, rates } = app;
  const { answer } = useReport({
    metrics: ['goals'],
    by: ['currency'],
    range: { from: today - DAYS_SEARCHED, to: today },
    unfiltered: true,
  });
  const sent = new Map(
    answer?.rows.flatMap((row) => (row.currency ? [[String(row.currency), Number(row.goals)]] : [])),
  );
  const codes = [...new Set([...sent.keys(), ...(currency ? Object.keys(rates) : [])])].sort();
  const rateOf = (code: string): ReactNode =>
    currency && rates[code] ? (
      `1 ${code} = ${rates[code]} ${currency}`
    ) : (
      <span className="text-warn">No rate, so revenue leaves out {plural(sent.get(code) ?? 0, 'goal')}.</span>
    );
  const others = codes.filter((code) => code !== currency);
  const button = (
    <Dialog small trigger="Change" label="Change the currency and rates" title="Currency and rates">
      {(close) => <CurrencyForm known={codes} onDone={close} />}
    </Dialog>
  );
  return (
    <div id="currency" className="scroll-mt-32">
      <Card
        title="Currency"
        aside={canEdit && button}
        lead={
          currency
            ? `Revenue is reported in ${currency}. Rates apply to the past too.`
            : 'No reporting currency is set, so revenue counts only the goals that name no currency.'
        }
      >
        {others.length > 0 && <Facts facts={others.map((code) => [code, rateOf(code)])} />}
      </Card>
    </div>
  );
}
