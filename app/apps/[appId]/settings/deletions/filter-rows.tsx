'use client';

import { Plus, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { Button } from '@/components/ui/button';
import { useInBrowser } from '@/components/ui/in-browser';
import type { FilterRow } from './draft';

const SUGGESTED_LABELS = [
  'appVersion',
  'osVersion',
  'platform',
  'country',
  'locale',
  'kind',
  'surface',
  'family',
  'region',
  'variant',
  'link',
  'signature',
  'destination',
  'name',
  'currency',
];

export function FilterRows({
  rows,
  onChange,
}: {
  rows: FilterRow[];
  onChange: (rows: FilterRow[]) => void;
}): ReactNode {
  const [suggestions, inBrowser] = [useId(), useInBrowser()];
  return (
    // The rows live in state, which would miss what was typed before the script had loaded.
    <fieldset disabled={!inBrowser} className="grid min-w-0 justify-items-start gap-2">
      <legend className="mb-1 font-medium">Filters</legend>
      {rows.map((row, index) => (
        <div key={index} className="grid w-full grid-cols-[1fr_1fr_auto] items-center gap-2">
          <input
            aria-label={`Label of filter ${index + 1}`}
            className="control w-full min-w-0"
            list={suggestions}
            placeholder="Label"
            autoCapitalize="none"
            value={row.label}
            onChange={({ target }) => onChange(rows.with(index, { ...row, label: target.value }))}
            required
          />
          <input
            aria-label={`Value of filter ${index + 1}`}
            className="control w-full min-w-0"
            placeholder="Absent"
            autoCapitalize="none"
            value={row.value}
            onChange={({ target }) => onChange(rows.with(index, { ...row, value: target.value }))}
          />
          <Button
            small
            tone="quiet"
            aria-label={`Remove filter ${index + 1}`}
            onClick={() => onChange(rows.toSpliced(index, 1))}
          >
            <X size={14} />
          </Button>
        </div>
      ))}
      <datalist id={suggestions}>
        {SUGGESTED_LABELS.map((label) => (
          <option key={label} value={label} />
        ))}
      </datalist>
      <Button small onClick={() => onChange([...rows, { label: '', value: '' }])}>
        <Plus size={14} /> Add a filter
      </Button>
      <p className="text-xs text-muted">
        An event must match every label. Repeat a label for any of several values, and write config.KEY for
        one key of the configuration. With the type Snapshots, filters also look inside the lists.
      </p>
    </fieldset>
  );
}
