import { shellQuote } from '@/components/shell-quote';
import type { LinkView } from '@/server/links/link-view';

export interface Target {
  serverUrl: string;
  sdkKey: string;
  link: Pick<LinkView, 'url' | 'kind' | 'family'> | undefined;
}

/** `randomUUID` is missing over plain HTTP. */
function uuid(): string {
  const digit = (): string => Math.floor(Math.random() * 16).toString(16);
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, digit);
}

const kindOf = ({ link }: Target): string => link?.kind ?? 'MyWidget';
const familyOf = ({ link }: Target): string => link?.family ?? 'systemSmall';

export const EXAMPLES = {
  'A tap': (target: Target) => [
    {
      type: 'tap',
      ...(target.link?.url ? { url: target.link.url } : { kind: kindOf(target) }),
      family: familyOf(target),
    },
  ],
  'A WidgetCenter snapshot': (target: Target) => [
    { type: 'snapshot', widgets: [{ kind: kindOf(target), family: familyOf(target) }] },
  ],
  'A Live Activity that is tapped': () => {
    const activity = { activityId: uuid(), kind: 'DeliveryAttributes' };
    return [
      { type: 'activity', ...activity, state: 'started' },
      { type: 'tap', ...activity, surface: 'live_activity', region: 'lock_screen' },
    ];
  },
} satisfies Record<string, (target: Target) => object[]>;

export type Example = keyof typeof EXAMPLES;

/** A command with ids of its own, so that running it twice counts once. */
export function curlLine(example: Example, target: Target): string {
  const at = new Date().toISOString();
  const events = EXAMPLES[example](target).map((fields) => ({ id: uuid(), at, ...fields }));
  const body = JSON.stringify({ device: { id: 'my-terminal', platform: 'ios' }, events });
  return [
    `curl ${target.serverUrl}/api/v1/events`,
    `-H 'Authorization: Bearer ${target.sdkKey}'`,
    `-H 'Content-Type: application/json'`,
    `-d ${shellQuote(body)}`,
  ].join(' \\\n  ');
}
