'use client';

import { type ReactNode, useState } from 'react';
import { SelectField } from './form';
import { useInBrowser } from './in-browser';

export function browserZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** Without a `current` zone, it guesses the browser's. */
export function ZoneField({
  current,
  hint = 'Reports count days in this zone.',
}: {
  current?: string;
  hint?: string;
}): ReactNode {
  const inBrowser = useInBrowser();
  const [chosen, choose] = useState(current);
  const zone = chosen ?? (inBrowser ? browserZone() : 'UTC');
  const zones = [...new Set([zone, 'UTC', ...(inBrowser ? Intl.supportedValuesOf('timeZone') : [])])].sort();
  return (
    <SelectField
      name="timezone"
      label="Time zone"
      hint={hint}
      value={zone}
      onChange={(event) => choose(event.target.value)}
      options={zones.map((name) => [name, name.replaceAll('_', ' ')])}
    />
  );
}
