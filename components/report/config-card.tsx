import type { ReactNode } from 'react';
import type { Label } from '@/server/analytics/rollups/cells';
import { Select } from '../ui/select';
import { BreakdownCard } from './cards';
import { configOf } from './labels';
import { type ReportSpec, ROWS_PER_CARD, withAbleMetrics } from './plan';
import { useReport } from './use-report';
import { useChoice, useView } from './view';

/** The keys of the commonest configurations. */
export function useConfigKeys(spec: ReportSpec, enabled = true): string[] {
  const { data } = useReport({ ...spec, by: ['config'], limit: ROWS_PER_CARD }, enabled).result;
  return [...new Set(data?.rows.flatMap(({ config }) => Object.keys(configOf(config as Label))))].sort();
}

/** Splits by the whole configuration, or by any one key. */
export function ConfigCard({ spec }: { spec: ReportSpec }): ReactNode {
  const keys = useConfigKeys(withAbleMetrics(spec, useView()));
  const [key = '', choose] = useChoice('key', ['', ...keys]);
  const chooser = keys.length > 1 && (
    <Select
      label="Configuration key"
      options={[['', 'All keys'], ...keys.map((name) => [name, name] as const)]}
      value={key}
      onChoose={choose}
    />
  );
  return (
    <BreakdownCard
      title="Configurations"
      aside={chooser}
      spec={{ ...spec, by: [key ? `config.${key}` : 'config'] }}
    />
  );
}
