'use client';

import type { ReactNode } from 'react';
import { Chip } from '../ui/chip';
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
          removal="Remove the debug filter"
          onRemove={() => changeView({ debug: undefined })}
        />
      )}
      {filters.map(({ dimension, anyOf }) => (
        <Chip
          key={dimension}
          title={dimensionTitle(dimension)}
          value={anyOf.map((label) => labelTitle(dimension, label)).join(' or ')}
          removal={`Remove the ${dimensionNoun(dimension)} filter`}
          onRemove={() => dropFilters([dimension])}
        />
      ))}
    </>
  );
}
