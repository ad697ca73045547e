// Requests from the simulated fleet, prepared ahead so that making them costs the measurement nothing.
import { type FleetBatch, simulateFleet } from '@/server/demo/fleet';
import { required } from '@/server/platform/required';
import { DAY } from '@/server/platform/time/days';
import type { FilledApp } from './dataset';

const MAX_EVENTS = 600_000;
const MAX_REQUESTS = 100_000;
/** Makes a device busy enough to fill a larger request within a day. */
const INTENSITY_AN_EVENT = 4;
/** The part of an id that is written anew for each sending. */
const SERIAL = { start: 24, length: 12 };

interface Template {
  bytes: Buffer;
  serials: number[];
}

let serial = Date.now() * 100;

export class Traffic {
  private readonly templates: Template[] = [];
  private sent = 0;

  /** The fleet's events of its last days, moved to today. */
  constructor(
    { fleet, sdkKey }: FilledApp,
    readonly eventsARequest: number,
  ) {
    const intensity = fleet.intensity * (eventsARequest > 1 ? eventsARequest * INTENSITY_AN_EVENT : 1);
    const wanted = Math.min(MAX_REQUESTS, MAX_EVENTS / eventsARequest);
    for (const { batches } of [...simulateFleet({ ...fleet, intensity })].slice(-7).reverse()) {
      for (const { device, events } of batches) {
        const parts = eventsARequest > 1 ? [events.slice(0, eventsARequest)] : events.map((event) => [event]);
        for (const part of parts) {
          if (part.length === eventsARequest)
            this.templates.push(templateOf({ device, events: part }, sdkKey));
        }
        if (this.templates.length >= wanted) return;
      }
    }
  }

  /** An HTTP request whose events have never been sent. */
  next(): Buffer {
    const { bytes, serials } = required(this.templates[this.sent++ % this.templates.length], 'a request');
    const request = Buffer.from(bytes);
    for (const offset of serials)
      request.write((serial++).toString(16).slice(-SERIAL.length), offset, 'latin1');
    return request;
  }
}

function templateOf({ device, events }: FleetBatch, sdkKey: string): Template {
  const [now, sinceMidnight] = [Date.now(), Date.now() % DAY];
  const today = events.map((event) => ({
    ...event,
    at: new Date(now - sinceMidnight * (1 - (Date.parse(event.at) % DAY) / DAY)).toISOString(),
  }));
  const body = JSON.stringify({ device, events: today });
  const head = [
    'POST /api/v1/events HTTP/1.1',
    'Host: 127.0.0.1',
    `Authorization: Bearer ${sdkKey}`,
    'Content-Type: application/json',
    `Content-Length: ${Buffer.byteLength(body)}`,
  ];
  const bytes = Buffer.from(`${head.join('\r\n')}\r\n\r\n${body}`);
  return { bytes, serials: events.map(({ id }) => bytes.indexOf(id) + SERIAL.start) };
}
