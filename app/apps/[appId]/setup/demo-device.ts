// The app inside the drawn phone. It uses the SDK just as a real one would.
import { api, change } from '@/components/api';
import { createTessera, memoryStorage } from '@/sdk/js/src';

const WIDGET = { kind: 'DemoForecast', family: 'systemMedium' };
const SCREENS = 'demo://forecast/';

/** Each step says what it has sent. */
export interface DemoDevice {
  setInstalled(installed: boolean): Promise<string>;
  tap(region: string): Promise<string>;
}

export async function startDemoDevice({
  appId,
  sdkKey,
  canEdit,
}: {
  appId: string;
  sdkKey: string;
  canEdit: boolean;
}): Promise<DemoDevice> {
  if (canEdit)
    await change(
      api.links.issue.mutate({
        appId,
        destination: `${SCREENS}*`,
        kind: WIDGET.kind,
        name: 'The phone on the Set-up page',
      }),
    );

  let widgets: (typeof WIDGET)[] = [];
  const tessera = createTessera();
  tessera.configure({
    url: location.origin,
    sdkKey,
    storage: memoryStorage(),
    device: { platform: 'ios', debug: true },
    widgets: () => widgets,
  });
  // A first list is only a baseline, so the phone reports once before it has the widget.
  await tessera.open();

  async function openApp(story: string): Promise<string> {
    await tessera.open();
    return (await tessera.flush())
      ? story
      : 'Tessera did not take the events. They are queued, and will be sent again.';
  }
  return {
    setInstalled(installed) {
      widgets = installed ? [WIDGET] : [];
      return openApp(
        `The app opened, and reported ${installed ? 'its new widget' : 'that the widget is gone'}.`,
      );
    },
    async tap(region) {
      const { destination } = tessera.handleUrl(await tessera.link(SCREENS + region, { ...WIDGET, region }));
      return openApp(`The app opened at ${destination}, and reported the tap.`);
    },
  };
}
