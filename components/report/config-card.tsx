import type { ReactNode } from 'react';
import { Select } from '../ui/select';
import { BreakdownCard } from './cards';
import { type ReportSpec, ROWS_PER_CARD } from './plan';
import { useReport } from './use-report';
import { useChoice } from './view';

/** Splits by the whole configuration, or by any one key of the commonest ones. */
export function ConfigCard({ spec }: { spec: ReportSpec }): ReactNode {
  const whole = useReport({ ...spec, by: ['config'], limit: ROWS_PER_CARD }).result.data;
  const keys = new Set(
    whole?.rows.flatMap(({ config }) => Object.keys(JSON.parse(String(config ?? '{}')) as object)),
  );
  const [key = '', choose] = useChoice('key', ['', ...[...keys].sort()]);
  const chooser = keys.size > 1 && (
    <Select
      label="Configuration key"
      options={[['', 'All keys'], ...[...keys].sort().map((name) => [name, name] as const)]}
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
