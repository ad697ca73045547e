import { MAX_EVENTS } from '@/server/model/event';
import { type DeviceLabels, labelsOn, type Widget } from './device';
import type { FleetEvent, Today } from './device-day';
import { daysOfNews, isFirstDevice, personOf } from './person';
import { PersonDay } from './person-day';
import type { World } from './world';

/** A request body for `POST /api/v1/apps/{appId}/events`. */
export interface BackendBatch {
  events: FleetEvent[];
}

/** The little that is kept of a fleet's users. It is empty unless the fleet has them. */
export class People {
  /** The widgets that were added because of the prompt, by device. */
  readonly prompted = new Map<number, Widget>();
  /** For each day, the users of whom there is news. */
  private readonly agenda: number[][];

  constructor(private readonly world: World) {
    this.agenda = Array.from({ length: world.days }, () => []);
    for (let index = 0; world.users && index < world.devices; index++) {
      if (!isFirstDevice(index)) continue;
      const person = personOf(world, index);
      if (person.entry?.widget) this.prompted.set(person.entry.device.index, person.entry.widget);
      for (const day of daysOfNews(person)) this.agenda[day]?.push(index);
    }
  }

  *batchesOn(today: Today): Generator<{ device: DeviceLabels; events: FleetEvent[] }> {
    for (const { ofDevices } of this.play(today))
      for (const [device, events] of ofDevices)
        yield { device: labelsOn(this.world, device, today.index), events };
  }

  *backendBatchesOn(today: Today): Generator<BackendBatch> {
    const events: FleetEvent[] = [];
    for (const { ofBackend } of this.play(today)) events.push(...ofBackend);
    while (events.length > 0) yield { events: events.splice(0, MAX_EVENTS) };
  }

  private *play(today: Today): Generator<PersonDay> {
    for (const index of this.agenda[today.index] ?? [])
      yield new PersonDay(this.world, personOf(this.world, index), today);
  }
}
