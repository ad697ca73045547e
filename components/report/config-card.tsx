import type { ReactNode } from 'react';
import type { Label } from '@/server/model/labels/filter';
import { Select } from '../ui/select';
import { BreakdownCard } from './cards';
import { configOf } from './labels';
import { type ReportSpec, ROWS_PER_CARD, withAbleMetrics } from './plan';
import { useReport } from './use-report';
import { useOpenChoice, useView } from './view';

/** The keys of the commonest configurations. */
export function useConfigKeys(spec: ReportSpec, enabled = true): string[] {
  const { answer } = useReport({ ...spec, by: ['config'], limit: ROWS_PER_CARD }, enabled);
  return [...new Set(answer?.rows.flatMap(({ config }) => Object.keys(configOf(config as Label))))].sort();
}

/** Splits by the whole configuration, or by any one key. */
export function ConfigCard({ spec }: { spec: ReportSpec }): ReactNode {
  const [key, choose, keys] = useOpenChoice('key', useConfigKeys(withAbleMetrics(spec, useView())));
  const chooser = (key !== '' || keys.length > 1) && (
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
