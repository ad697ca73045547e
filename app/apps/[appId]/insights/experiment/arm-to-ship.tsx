import type { ReactNode } from 'react';
import { formatValue } from '@/components/format';
import { SelectField } from '@/components/ui/form';
import type { Experiment } from '@/server/analytics/insights/experiment';

function titleOf(arm: string, result: Experiment | undefined): string {
  const counts = result?.variants.find(({ variant }) => variant === arm);
  if (!result || !counts) return arm;
  const devices = `${formatValue(counts.converted)} of ${formatValue(counts.exposed)} devices`;
  const rate = result.enoughData ? `${formatValue(counts.rate, 'rate')}, ` : '';
  return `${arm}${arm === result.winner ? ' (winner)' : ''}: ${rate}${devices}`;
}

/** Only a winner is chosen beforehand. `result` is undefined until it has loaded. */
export function ArmToShip({ arms, result }: { arms: string[]; result: Experiment | undefined }): ReactNode {
  return (
    <SelectField
      name="ship"
      label="Arm"
      required
      defaultValue={result?.winner ?? ''}
      options={[['', 'Choose an arm'], ...arms.map((arm) => [arm, titleOf(arm, result)] as const)]}
      hint="This stops the experiment. Each device gets the arm when its app is next opened, with no release."
    />
  );
}
