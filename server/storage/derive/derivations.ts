import { duck, name, type Sql } from '../duckdb/sql';
import type { Bounds, Snapshot } from '../snapshot';
import { activityFacts } from './activities';
import { installFacts, liveSpans, withNewLists } from './installs';
import { inOrder } from './order';
import { deviceUserFacts, traitFacts } from './users';

/** A set of facts that each rest on the events of one owner. */
export interface Derivation {
  types: string[];
  owner: 'device' | 'user';
  /** Whether the app can have any. */
  applies?: (snapshot: Snapshot) => boolean;
  /** The facts of the owners that pass. With `after`, the stored facts must be right for the events up to that epoch. */
  facts(snapshot: Snapshot, isWanted: Sql, epochs: Pick<Bounds, 'after' | 'upTo'>): Sql;
  /** The owners whose facts the events after this epoch may change. */
  changed(snapshot: Snapshot, after: number): Sql;
}

const storedPresence = (snapshot: Snapshot): Sql => duck`(
  select device, day, until from ${snapshot.table('derived', { types: ['presence'] })}
  group by all having sum(count) > 0
)`;

const liveByEvents = (snapshot: Snapshot, isWanted: Sql, epochs: Bounds): Sql => {
  const events = snapshot.table('events', { ...epochs, start: snapshot.state.horizon?.at });
  return liveSpans(duck`(from ${events} where ${isWanted})`, snapshot.day());
};

const ofIdentifies = (
  type: string,
  owner: Derivation['owner'],
  facts: (identifies: Sql) => Sql,
): Derivation => ({
  types: [type],
  owner,
  applies: ({ hasUsers }) => hasUsers,
  facts: (snapshot, isWanted, { upTo }) =>
    facts(duck`(from ${inOrder(snapshot, 'identify', upTo)} where ${isWanted})`),
  changed: (snapshot, after) =>
    duck`select distinct ${name(owner)} from ${snapshot.table('events', { types: ['identify'], after })} where ${name(owner)} is not null`,
});

export const TRAITS = ofIdentifies('trait', 'user', traitFacts);

export const derivationsOf = (snapshot: Snapshot): Derivation[] =>
  DERIVATIONS.filter(({ applies }) => applies?.(snapshot) ?? true);

const DERIVATIONS: Derivation[] = [
  {
    types: ['add', 'removal', 'presence', 'install', 'silent_install'],
    owner: 'device',
    facts(snapshot, isWanted, { after, upTo }) {
      const wanted = (rows: Sql): Sql => duck`(from ${rows} where ${isWanted})`;
      // What is stored spares reading every event that the device ever sent.
      const liveBefore =
        after === undefined
          ? liveSpans(wanted(snapshot.table('closed')), duck`day`)
          : wanted(storedPresence(snapshot));
      return installFacts(snapshot, {
        snapshots: wanted(snapshot.table('events', { types: ['snapshot'], upTo })),
        closedLists: wanted(snapshot.table('closed', { types: ['list'] })),
        live: duck`(from ${liveBefore} union from ${liveByEvents(snapshot, isWanted, { after, upTo })})`,
      });
    },
    changed: (snapshot, after) => duck`
      ${withNewLists(snapshot.table('events', { types: ['snapshot'], after }), snapshot.table('events', { types: ['snapshot'], upTo: after }))}
      union
      select device from ${liveByEvents(snapshot, duck`true`, { after })} as arrived
      anti join ${storedPresence(snapshot)} as known
        on known.device = arrived.device and known.day <= arrived.day and arrived.until <= known.until`,
  },
  {
    types: ['activity_start', 'activity_finish', 'activity_tap'],
    owner: 'device',
    facts: (snapshot, isWanted, { upTo }) => duck`(
      from ${activityFacts(duck`(from ${snapshot.table('events', { upTo })} where ${isWanted})`)}
      where time >= ${snapshot.state.horizon?.at ?? 0}
    )`,
    changed: (snapshot, after) =>
      duck`select distinct device from ${snapshot.table('events', { after })} where activityId is not null`,
  },
  ofIdentifies('device_user', 'device', deviceUserFacts),
  TRAITS,
];
