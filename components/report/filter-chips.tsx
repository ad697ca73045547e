'use client';

import type { ReactNode } from 'react';
import { Chip } from '../ui/chip';
import { dimensionNoun, dimensionTitle, labelTitle } from './labels';
import { changeView, dropParameters, useRemovableFilters, useView } from './view';

export function FilterChips(): ReactNode {
  const [{ debug }, filters] = [useView(), useRemovableFilters()];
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
          onRemove={() => dropParameters([dimension])}
        />
      ))}
    </>
  );
}
