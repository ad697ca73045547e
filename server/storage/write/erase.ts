import { erasePushesOfDevices } from '@/server/push/forget-activities';
import { TRAITS } from '../derive/derivations';
import { duck, isAmong, numbers, type Sql, union } from '../duckdb/sql';
import { nextEpoch } from '../state';
import { devicesOfUsers, numbersOf } from '../users';
import { deriveFor } from './derive';
import type { Writer } from './writer';

/** A user takes their devices along. Should one of these ids send again, it gets a new number, and so starts afresh. */
export async function beginErasure(
  writer: Writer,
  ids: Record<'deviceIds' | 'userIds', string[]>,
): Promise<void> {
  const { session, state, app } = writer;
  const users = await numbersOf(writer, 'user', ids.userIds);
  const theirs = await devicesOfUsers(writer, users);
  if (theirs.length > 0)
    await erasePushesOfDevices(
      session.sql,
      app.id,
      theirs.map(({ deviceId }) => deviceId),
    );
  const devices = [
    ...(await numbersOf(writer, 'device', ids.deviceIds)),
    ...theirs.map(({ device }) => device),
  ];
  if (devices.length + users.length === 0) return;

  const touched = writer.hasUsers ? await usersOfDevices(writer, devices) : [];
  const orphans = touched.flatMap(({ user, hasMore }) => (hasMore ? [] : user));
  state.epoch = nextEpoch(state);
  state.removals.push({ epoch: state.epoch, devices, users: [...users, ...orphans] });
  // Those who stay lose the traits that these devices sent.
  const staying = touched.flatMap(({ user, hasMore }) => (hasMore ? user : []));
  if (staying.length > 0)
    await deriveFor(writer, TRAITS, duck`select ${numbers(staying)} as user`, { upTo: state.derivedEpoch });
}

/** Whoever one of these devices identified as, and whether anything else names them. */
function usersOfDevices(writer: Writer, devices: number[]): Promise<{ user: number; hasMore: boolean }[]> {
  const naming = (table: 'events' | 'closed'): Sql =>
    duck`select user, device from ${writer.table(table, { types: ['identify', 'goal', 'exposure'] })} where user is not null`;
  return writer.session.rows(duck`
    select user, bool_or(not is_erased) as hasMore
    from (select user, (${isAmong(duck`device`, devices)}) is true as is_erased from ${union([naming('events'), naming('closed')])})
    group by user having bool_or(is_erased)`);
}
