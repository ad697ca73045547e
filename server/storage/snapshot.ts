import type { App } from '@/server/model/app';
import { DAY } from '@/server/platform/time/days';
import type { Range, Span } from '@/server/platform/time/periods';
import { Zone } from '@/server/platform/time/zone';
import { isWithin, matches } from './conditions';
import type { Session } from './duckdb/session';
import { all, any, duck, isAmong, name, type Sql } from './duckdb/sql';
import { localDay } from './local-time';
import { readStored, type State, type Stored } from './state';
import { type Part, scan, type Table, TABLES } from './tables';

export const ALL_TIME: Span = { start: -Infinity, end: Infinity };

const LARGE_PART_ROWS = 100_000;

/** Narrows a table. Parts that cannot hold such rows are not even fetched. */
export interface Bounds extends Partial<Span> {
  types?: readonly string[];
  /** For events: those that were stored after this epoch, and those up to this one. */
  after?: number;
  upTo?: number;
}

/** An app's tables at one moment, as relations for a FROM clause. */
export class Snapshot {
  readonly state: State;
  readonly queued: number;
  parts: Part[];
  /** Stands in for the stored table, once `deriveAnew` has made it. */
  derivedAnew?: Sql;

  constructor(
    readonly session: Session,
    readonly app: Pick<App, 'id' | 'timezone'>,
    stored: Stored,
  ) {
    [this.state, this.parts, this.queued] = [stored.state, stored.parts, stored.queued];
  }

  /** Undefined once a deleted app's data is gone. */
  static async take(session: Session, app: Pick<App, 'id' | 'timezone'>): Promise<Snapshot | undefined> {
    const stored = await readStored(session.sql, app.id);
    session.keepOnly(app.id, stored?.parts ?? []);
    return stored && new Snapshot(session, app, stored);
  }

  get zone(): Zone {
    return Zone.named(this.state.timezone);
  }

  /** Until then each device is a user of its own, and has no traits. */
  get hasUsers(): boolean {
    return this.parts.some(({ table }) => table === 'users');
  }

  /** The last epoch whose events have all been derived from. */
  get derivedUpTo(): number {
    const { underived, epoch, derivedEpoch } = this.state;
    return underived === 0 ? epoch : derivedEpoch;
  }

  get isRebuilding(): boolean {
    const { rebuild, timezone, conversion } = this.state;
    return rebuild || timezone !== this.app.timezone || conversion !== null;
  }

  /** Zero only if reports reflect every event, erasure and deletion that has been acknowledged. */
  get pendingEvents(): number {
    const { underived, removals, conversion } = this.state;
    const unconverted = conversion ? Math.max(conversion.total - conversion.done, 0) : 0;
    return this.queued + underived + removals.length + unconverted + Number(this.isRebuilding);
  }

  /** The local day of the column `time`. After a change of zone, a kept event could otherwise fall on a closed day. */
  day(span = ALL_TIME): Sql {
    const { horizon } = this.state;
    const day = localDay(this.zone, this.extent(span));
    return horizon ? duck`greatest(${day}, ${horizon.day})` : day;
  }

  /** As `day`, except that an event which retention has kept from a closed day has that day. */
  ownDay(): Sql {
    const { horizon } = this.state;
    if (!horizon) return this.day();
    const closed = duck`least(${localDay(this.zone, this.extent(ALL_TIME))}, ${horizon.day - 1})`;
    return duck`if(time < ${horizon.at}, ${closed}, ${this.day()})`;
  }

  /** The part of the span in which there are events. */
  extent({ start, end }: Span): Span {
    const parts = this.partsOf('events');
    const first = Math.min(Date.now(), ...parts.map((part) => part.first ?? Infinity));
    return { start: Math.max(start, first), end: Math.min(end, Date.now() + DAY) };
  }

  /** The instants of these days that are not closed. */
  openSpanOf({ from, to }: Range): Span {
    const { horizon } = this.state;
    const end = this.zone.startOf(to + 1);
    if (!horizon) return { start: this.zone.startOf(from), end };
    const start = from <= horizon.day ? horizon.at : Math.max(this.zone.startOf(from), horizon.at);
    return { start, end: to < horizon.day ? start : end };
  }

  partsOf(table: Table, { types, start = -Infinity, end = Infinity, after = 0 }: Bounds = {}): Part[] {
    return this.parts.filter(
      (part) =>
        part.table === table &&
        part.epoch > after &&
        (!types || part.type === null || types.includes(part.type)) &&
        (part.last ?? Infinity) >= start &&
        (part.first ?? -Infinity) < end,
    );
  }

  table(table: Table, bounds: Bounds = {}, ...more: Sql[]): Sql {
    const { types, start = -Infinity, end = Infinity, after, upTo } = bounds;
    const conditions = [
      ...more,
      ...(types ? [duck`type in (${types})`] : []),
      ...(after === undefined ? [] : [duck`epoch > ${after}`]),
      ...(upTo === undefined || upTo >= this.state.epoch ? [] : [duck`epoch <= ${upTo}`]),
    ];
    const inSpan = (rows: Sql): Sql =>
      duck`(from ${rows} where ${all([(table === 'closed' ? dayIsWithin : isWithin)({ start, end }), ...conditions])})`;
    if (table === 'derived' && this.derivedAnew) return inSpan(this.derivedAnew);

    // Reading times is a fifth of a large scan, and a part that lies inside the span needs none.
    const parts = this.partsOf(table, bounds);
    const isInside = ({ first, last, rows }: Part): boolean =>
      table === 'events' &&
      rows > LARGE_PART_ROWS &&
      (first ?? -Infinity) >= start &&
      (last ?? Infinity) < end;
    const [inside, others] = [parts.filter(isInside), parts.filter((part) => !isInside(part))];
    if (inside.length < 4 || (start === -Infinity && end === Infinity))
      return inSpan(this.rowsOf(table, parts));
    return duck`(from ${this.rowsOf(table, inside)} where ${all(conditions)} union all from ${inSpan(this.rowsOf(table, others))})`;
  }

  /** All rows of these parts that have not been erased or deleted. */
  rowsOf(table: Table, parts: Part[]): Sql {
    if (this.state.removals.length === 0) return scan(table, parts);
    return duck`(from ${scan(table, parts)} where not ${this.isRemoved(table)})`;
  }

  isRemoved(table: Table): Sql {
    const { removals } = this.state;
    const isErased = (owner: 'device' | 'user'): Sql[] => {
      const erased = removals.flatMap((removal) => ('match' in removal ? [] : removal[`${owner}s`]));
      return erased.length > 0 && owner in TABLES[table] ? [isAmong(name(owner), erased)] : [];
    };
    const conditions = [
      ...isErased('device'),
      ...isErased('user'),
      ...removals.flatMap((removal) =>
        'match' in removal && table === 'events' ? matches(removal.match) : [],
      ),
    ];
    return duck`((${any(conditions)}) is true)`;
  }
}

/** Closed rows stand at the start of their day in UTC. */
function dayIsWithin({ start, end }: Span): Sql {
  return all([
    ...(start > -Infinity ? [duck`day >= ${start / DAY}`] : []),
    ...(end < Infinity ? [duck`day < ${end / DAY}`] : []),
  ]);
}
