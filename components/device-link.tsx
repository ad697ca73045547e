import Link from 'next/link';
import type { ReactNode } from 'react';
import { useApp } from './shell/app-context';

/** The id goes to the next page in memory, since an address would leave it in histories and access logs. */
let chosen: string | undefined;

export function takeChosenDevice(): string | undefined {
  const deviceId = chosen;
  chosen = undefined;
  return deviceId;
}

export function DeviceLink({ deviceId }: { deviceId: string }): ReactNode {
  const { base } = useApp();
  return (
    <Link className="link" href={`${base}/settings/devices`} onNavigate={() => (chosen = deviceId)}>
      Export or erase
    </Link>
  );
}
