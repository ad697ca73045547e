import { colorsFor, SERIES_COLORS } from '@/components/charts/colors';
import { useReport } from '@/components/report/use-report';
import { useApp } from '@/components/shell/app-context';
import { WIDGETS } from './specs';

/** Today's commonest kinds, in the order of their names, so that no range or filter moves a colour. */
export function useKindColors(enabled = true): Map<string, string> {
  const { today } = useApp();
  const range = { from: today, to: today };
  const data = useReport(
    {
      metrics: ['installedDevices'],
      by: ['kind'],
      only: WIDGETS,
      range,
      limit: SERIES_COLORS.length,
      unfiltered: true,
    },
    enabled,
  ).answer;
  return colorsFor(data?.rows.map(({ kind }) => String(kind)) ?? []);
}
