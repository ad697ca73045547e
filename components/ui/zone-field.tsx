'use client';

import { type ReactNode, useState } from 'react';
import { SelectField } from './form';
import { useInBrowser } from './in-browser';
import { browserZone, zoneNames } from './zone-names';

/** Without a `current` zone, it guesses the browser's. */
export function ZoneField({ current }: { current?: string }): ReactNode {
  const inBrowser = useInBrowser();
  const zone = current ?? (inBrowser ? browserZone() : 'UTC');
  // A stored zone may have an old name. It stays in the list, since taking the chosen option away would look like an edit.
  const [stored, setStored] = useState(['UTC']);
  if (!stored.includes(zone)) setStored([...stored, zone]);
  const zones = [...new Set([...stored, ...(inBrowser ? zoneNames() : [])])].sort();
  return (
    <SelectField
      name="timezone"
      label="Time zone"
      hint="Reports count days in this zone."
      defaultValue={zone}
      options={zones.map((name) => [name, name.replaceAll('_', ' ')])}
    />
  );
}
