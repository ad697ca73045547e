import { CloudSun, Plus } from 'lucide-react';
import Link from 'next/link';
import { type ReactNode, useRef, useState } from 'react';
import { useApp } from '@/components/shell/app-context';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { ProblemText } from '@/components/ui/notice';
import { useAction } from '@/components/ui/use-action';
import { type DemoDevice, startDemoDevice } from './demo-device';

const HOURS = [
  ['Now', 18],
  ['14', 19],
  ['15', 21],
  ['16', 20],
] as const;
const REGION = 'rounded-xl p-2 -outline-offset-2 outline-white hover:bg-white/15';

export function Phone({ sdkKey }: { sdkKey: string }): ReactNode {
  const { appId, base, canEdit } = useApp();
  const device = useRef<DemoDevice>(undefined);
  const [installed, setInstalled] = useState(false);
  const act = useAction(async (step: (device: DemoDevice) => Promise<string>) =>
    step((device.current ??= await startDemoDevice({ appId, sdkKey, canEdit }))),
  );
  const install = (next: boolean): void =>
    act.run(async (each) => {
      const story = await each.setInstalled(next);
      setInstalled(next);
      return story;
    });
  const tap = (region: string): void => act.run((each) => each.tap(region));

  return (
    <Card
      title="Try it here"
      lead="This phone runs the JavaScript SDK, and sends real events as a debug device."
      className="lg:sticky lg:top-4"
    >
      <div className="mx-auto grid h-110 w-60 grid-cols-1 content-start gap-4 rounded-[2.5rem] border-6 border-black bg-[#27305f] px-3.5 pt-2 text-white ring-1 ring-edge">
        <span className="mx-auto h-5 w-18 rounded-full bg-black" />
        {installed ? (
          <div className="grid h-26 grid-cols-[2fr_3fr] rounded-2xl bg-[#3352cf] p-1">
            <button
              aria-label="Tap the forecast: Oslo 18°"
              aria-disabled={act.isPending}
              onClick={() => tap('now')}
              className={`${REGION} grid content-between text-start`}
            >
              <span className="text-xs font-medium">Oslo</span>{' '}
              <span className="text-3xl font-light">18°</span>
            </button>
            <button
              aria-label="Tap the hours"
              aria-disabled={act.isPending}
              onClick={() => tap('hours')}
              className={`${REGION} flex items-center justify-between text-[10px]`}
            >
              {HOURS.map(([hour, degrees]) => (
                <span key={hour} aria-hidden className="grid justify-items-center gap-1">
                  {hour} <CloudSun size={14} /> {degrees}°
                </span>
              ))}
            </button>
          </div>
        ) : (
          <button
            aria-disabled={act.isPending}
            onClick={() => install(true)}
            className="flex h-26 items-center justify-center gap-1.5 rounded-2xl border border-dashed border-white/60 font-medium outline-white hover:bg-white/10"
          >
            <Plus size={16} /> Add widget
          </button>
        )}
        <div className="grid grid-cols-4 gap-4">
          {Array.from({ length: 12 }, (_, icon) => (
            <span key={icon} className="aspect-square rounded-[10px] bg-white/15" />
          ))}
        </div>
      </div>
      <Button
        small
        className="self-center"
        disabled={!installed}
        aria-disabled={act.isPending}
        onClick={() => install(false)}
      >
        Remove widget
      </Button>
      <p role="status" className="min-h-10 text-center">
        {act.isPending ? 'Sending…' : (act.result ?? 'Add the widget, tap it, and remove it.')}
      </p>
      <ProblemText error={act.error} />
      <p className="text-center text-muted">
        Watch it in the{' '}
        <Link className="link" href={`${base}/live?devices=debug`}>
          event log
        </Link>{' '}
        and in the{' '}
        <Link className="link" href={`${base}?debug=true`}>
          debug reports
        </Link>
        .
      </p>
    </Card>
  );
}
