import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { isDimension, optionTitle } from '@/components/report/labels';
import { useKnownNames } from '@/components/report/use-known-names';
import { useOpenChoice } from '@/components/report/view';
import { Select } from '@/components/ui/select';
import { DEVICE_LABELS } from '@/server/model/event';

/** As the address has it. The API says what is wrong with a bad one. */
export function useSplit(): string | undefined {
  return useSearchParams().get('by') || undefined;
}

/** A funnel can also be split by the `name` of its first step, which for a prompt is its placement. */
export function SplitSelect({ isFunnel }: { isFunnel: boolean }): ReactNode {
  const traits = useKnownNames().traits.map((key) => `trait.${key}`);
  const [by, choose, names] = useOpenChoice('by', [
    ...(isFunnel ? ['name'] : []),
    ...traits,
    ...DEVICE_LABELS,
  ]);
  const titleOf = (name: string): string =>
    name === 'name' ? 'Placement' : isDimension(name) ? optionTitle(name) : name;
  return (
    <div className="flex items-center gap-2">
      <span aria-hidden className="text-muted">
        Split by
      </span>
      <Select
        label="Split by"
        options={[['', 'Nothing'], ...names.map((name) => [name, titleOf(name)] as const)]}
        value={by}
        onChoose={choose}
      />
    </div>
  );
}
