import type { ReactNode } from 'react';
import { formatValue, plural } from '@/components/format';
import { SelectField } from '@/components/ui/form';
import type { Experiment } from '@/server/analytics/insights/experiment';
import type { Impact } from '@/server/analytics/insights/impact';

/** Undefined until it has loaded. */
type Result = Experiment | Impact | undefined;

export function winnerIn(result: Result): string | undefined {
  return (result && ('variants' in result ? result : result.rows[0])?.winner) ?? undefined;
}

function countsOf(arm: string, result: NonNullable<Result>): string | undefined {
  const isIt = ({ variant }: { variant: string }): boolean => variant === arm;
  if (!('variants' in result)) return plural(result.entered.find(isIt)?.users ?? 0, 'user');
  const counts = result.variants.find(isIt);
  if (!counts) return undefined;
  const rate = result.enoughData ? `${formatValue(counts.rate, 'rate')}, ` : '';
  return `${rate}${formatValue(counts.converted)} of ${formatValue(counts.exposed)} devices`;
}

/** Only a winner is chosen beforehand. */
export function ArmToShip({ arms, result }: { arms: string[]; result: Result }): ReactNode {
  const winner = winnerIn(result);
  const titleOf = (arm: string): string => {
    const counts = result && countsOf(arm, result);
    return counts ? `${arm}${arm === winner ? ' (winner)' : ''}: ${counts}` : arm;
  };
  return (
    <SelectField
      name="ship"
      label="Arm"
      required
      defaultValue={winner ?? ''}
      options={[['', 'Choose an arm'], ...arms.map((arm) => [arm, titleOf(arm)] as const)]}
      hint="This stops the experiment. Each device gets the arm when its app is next opened, with no release."
    />
  );
}
