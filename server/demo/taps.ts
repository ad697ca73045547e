import { markUrl } from '@/server/links/url';
import type { Labels } from '@/server/model/labels/schema';
import { destinationOf } from './catalogue';
import type { Widget } from './device';
import type { Random } from './random';
import type { World } from './world';

export function tapUrl(
  world: World,
  random: Random,
  signed: Labels & { kind: string },
  context?: Labels,
): string {
  const destination = destinationOf(signed.kind, signed.region);
  const token = world.tokens.get(destination);
  const luck = random.between(0, 1);
  // Unsigned is a widget drawn before the app fetched its links. Invalid is a URL cut short on the way.
  if (token === undefined || luck < 0.06) return markUrl(destination, '', { ...signed, ...context });
  return luck < 0.068 ? markUrl(destination, token.slice(0, -12)) : markUrl(destination, token, context);
}

export function widgetTapUrl(world: World, random: Random, widget: Widget): string {
  const { kind, regions, family, config, variant, widgetId } = widget;
  return tapUrl(
    world,
    random,
    { kind: kind.kind, region: regions.pick(random) },
    { family, config, variant, widgetId },
  );
}
