// Local days and hours as SQL. The offsets come from `Zone`, so DuckDB's own zone data never matters.
import { DAY, HOUR } from '@/server/platform/time/days';
import type { Span } from '@/server/platform/time/periods';
import type { Zone } from '@/server/platform/time/zone';
import { duck, join, type Sql } from './duckdb/sql';

/** The day of the column `time`, which must lie in the span. */
export function localDay(zone: Zone, span: Span): Sql {
  return duck`((time + ${byOffset(zone, span, (offset) => duck`${offset}`)}) // ${DAY})::integer`;
}

/** The instant at which its local hour began. Clocks that jump to half past begin a short hour there. */
export function localHour(zone: Zone, span: Span): Sql {
  return byOffset(
    zone,
    span,
    (offset, since) => duck`greatest(time - (time + ${offset}) % ${HOUR}, ${since})`,
  );
}

function byOffset(zone: Zone, span: Span, expression: (offset: number, since: number) => Sql): Sql {
  const [first, ...later] = zone.offsetsIn(span);
  const cases = later.map(
    ({ offset, since }) => duck`when time >= ${since} then ${expression(offset, since)}`,
  );
  const initial = expression(first.offset, 0);
  return later.length === 0 ? initial : duck`case ${join(cases.reverse(), duck``)} else ${initial} end`;
}
