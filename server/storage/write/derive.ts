import { type Derivation, derivationsOf } from '../derive/derivations';
import { duck, name, type Sql, union } from '../duckdb/sql';
import type { Bounds } from '../snapshot';
import { summed, type Writer } from './writer';

/** Devices are taken in slices of about so many rows, or bytes of long texts, which bounds the memory. */
const ROWS_A_SLICE = 3_000_000;
const WEIGHT_A_SLICE = 100_000_000;
/** A device that has just sent events has a longer history than most, and its old facts are read too. */
const LOAD_OF_CHANGED = 3;

/** Brings `derived` up to date with the events, for the devices and users that changed. */
export async function derive(writer: Writer): Promise<void> {
  if (writer.isRebuilding) return rebuild(writer);
  const { state } = writer;
  if (state.underived === 0) return;
  const after = state.derivedEpoch;
  for (const derivation of derivationsOf(writer))
    await deriveFor(writer, derivation, derivation.changed(writer, after), { after });
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0 });
}

/** Adds the facts of these owners, and takes back their old ones. */
export async function deriveFor(
  writer: Writer,
  derivation: Derivation,
  owners: Sql,
  epochs: Bounds,
): Promise<void> {
  const { Count: changed } = await writer.session.row<{ Count: number }>(
    duck`create or replace temp table changed as ${owners}`,
  );
  const [owner, stored] = [name(derivation.owner), writer.table('derived', { types: derivation.types })];
  for (const isInSlice of slices(writer, owner, LOAD_OF_CHANGED * changed)) {
    const isChanged = duck`${owner} in (from changed where ${isInSlice})`;
    const difference = union([
      duck`from ${derivation.facts(writer, isChanged, epochs)}`,
      duck`select * replace (-count as count) from ${stored} where ${isChanged}`,
    ]);
    await writer.add('derived', summed('derived', difference));
  }
}

/** Derives everything anew, in the app's own zone. Reports read the old facts until it commits. */
async function rebuild(writer: Writer): Promise<void> {
  const { state } = writer;
  state.timezone = writer.app.timezone;
  await writer.remove(writer.partsOf('derived'));
  for (const derivation of derivationsOf(writer))
    for (const isInSlice of slices(writer, name(derivation.owner), state.devices))
      await writer.addByType(
        'derived',
        summed('derived', duck`from ${derivation.facts(writer, isInSlice, {})}`),
      );
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0, rebuild: false });
}

/** Conditions that divide the work on so many average devices. */
function slices({ parts, share, state }: Writer, owner: Sql, devices: number): Sql[] {
  if (devices === 0) return [];
  const load = parts.reduce(
    (sum, part) => sum + Math.max(part.rows / ROWS_A_SLICE, part.weight / WEIGHT_A_SLICE),
    0,
  );
  const count = Math.min(Math.ceil((load * devices) / state.devices) / share, state.devices);
  return Array.from({ length: count }, (_, slice) =>
    count > 1 ? duck`${owner} % ${count} = ${slice}` : duck`true`,
  );
}
