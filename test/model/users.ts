// Whose a device is on a day, and what traits that user has then.
import { dateOf } from './calendar';
import type { Event, Labels } from './events';
import { groupBy } from './group-by';

/** A device's event has a `deviceId`, and a backend's a `userId` instead. */
export type Source = Pick<Event, 'deviceId' | 'userId'>;

export class Users {
  private readonly ofDevice: Map<string, Event[]>;
  private readonly ofUser: Map<string, Event[]>;

  /** Takes all events in order, either the real or the debug ones. */
  constructor(
    events: Event[],
    private readonly zone: string,
  ) {
    const identifies = events.filter(({ type }) => type === 'identify');
    this.ofDevice = groupBy(identifies, ({ deviceId }) => deviceId);
    this.ofUser = groupBy(identifies, ({ userId }) => userId);
  }

  /** Undefined for nobody. */
  idOn(day: string, { deviceId, userId }: Source): string | undefined {
    if (deviceId === undefined) return userId;
    const own = this.ofDevice.get(deviceId) ?? [];
    const thatDay = own.findLast((event) => this.dayOf(event) === day && event.userId !== undefined);
    return (thatDay ?? own.findLast((event) => this.dayOf(event) < day) ?? own[0])?.userId;
  }

  /** What is counted as one user. A device with none is one of its own, even if a user has the same id. */
  keyOn(day: string, source: Source): string {
    const id = this.idOn(day, source);
    return id === undefined ? `device ${source.deviceId}` : `user ${id}`;
  }

  traitsOn(day: string, userId: string | undefined): Labels {
    const traits: Labels = {};
    if (userId === undefined) return traits;
    for (const event of this.ofUser.get(userId) ?? []) {
      for (const [key, value] of Object.entries(event.traits ?? {})) {
        const isFirst = !(`trait.${key}` in traits);
        if (isFirst || this.dayOf(event) <= day) traits[`trait.${key}`] = value ?? undefined;
      }
    }
    return traits;
  }

  private dayOf({ at }: Event): string {
    return dateOf(this.zone, at);
  }
}
