import { seriesColor } from '@/components/charts/colors';
import { useReport } from '@/components/report/use-report';
import { useApp } from '@/components/shell/app-context';
import { WIDGETS } from './specs';

const COLORS = 8;

/** Today's commonest kinds, in the order of their names, so that no range or filter moves a colour. */
export function useKindColors(): Map<string, string> {
  const { today } = useApp();
  const range = { from: today, to: today };
  const { data } = useReport({
    metrics: ['installedDevices'],
    by: ['kind'],
    only: WIDGETS,
    range,
    limit: COLORS,
    unfiltered: true,
  }).result;
  const kinds = data?.rows.map(({ kind }) => String(kind)).sort() ?? [];
  return new Map(kinds.map((kind, index) => [kind, seriesColor(index + 1)]));
}
