'use client';

import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { dimensionNoun, dimensionTitle, labelTitle } from './labels';
import { changeView, dropFilters, useView } from './view';

export function FilterChips(): ReactNode {
  const { filters, debug } = useView();
  return (
    <>
      {debug && (
        <Chip
          title="Devices"
          value="Debug only"
          noun="debug"
          onRemove={() => changeView({ debug: undefined })}
        />
      )}
      {filters.map(({ dimension, anyOf }) => (
        <Chip
          key={dimension}
          title={dimensionTitle(dimension)}
          value={anyOf.map((label) => labelTitle(dimension, label)).join(' or ')}
          noun={dimensionNoun(dimension)}
          onRemove={() => dropFilters([dimension])}
        />
      ))}
    </>
  );
}

function Chip({
  title,
  value,
  noun,
  onRemove,
}: Record<'title' | 'value' | 'noun', string> & { onRemove: () => void }): ReactNode {
  return (
    <span className="flex h-9 max-w-full items-center gap-1.5 rounded-lg bg-tint ps-3 sm:max-w-80">
      <bdi className="max-w-28 shrink-0 truncate text-muted">{title}</bdi>
      <bdi title={value} className="truncate font-medium">
        {value}
      </bdi>
      <button
        aria-label={`Remove the ${noun} filter`}
        onClick={onRemove}
        className="grid h-9 w-8 shrink-0 place-content-center rounded-lg text-muted hover:text-ink"
      >
        <X size={14} />
      </button>
    </span>
  );
}
