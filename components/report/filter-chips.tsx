'use client';

import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { dimensionNoun, dimensionTitle, labelTitle } from './labels';
import { dropFilters, useView } from './view';

export function FilterChips(): ReactNode {
  return useView().filters.map(({ dimension, anyOf }) => (
    <span
      key={dimension}
      className="flex h-9 max-w-full items-center gap-1.5 rounded-lg bg-tint ps-3 sm:max-w-80"
    >
      <span className="shrink-0 text-muted">{dimensionTitle(dimension)}</span>
      <bdi className="truncate font-medium">
        {anyOf.map((label) => labelTitle(dimension, label)).join(' or ')}
      </bdi>
      <button
        aria-label={`Remove the ${dimensionNoun(dimension)} filter`}
        onClick={() => dropFilters([dimension])}
        className="grid h-9 w-8 shrink-0 place-content-center rounded-lg text-muted hover:text-ink"
      >
        <X size={14} />
      </button>
    </span>
  ));
}
