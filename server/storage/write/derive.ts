import { DERIVATIONS } from '../derive/derivations';
import { duck, type Sql, union } from '../duckdb/sql';
import { summed, type Writer } from './writer';

/** Devices are taken in slices of about so many rows, or bytes of long texts, which bounds the memory. */
const ROWS_A_SLICE = 3_000_000;
const WEIGHT_A_SLICE = 100_000_000;
/** A device that has just sent events has a longer history than most, and its old facts are read too. */
const LOAD_OF_CHANGED = 3;

/** Brings `derived` up to date with the events, for the devices that changed: it adds their facts and takes back the old. */
export async function derive(writer: Writer): Promise<void> {
  if (writer.isRebuilding) return rebuild(writer);
  const { session, state } = writer;
  if (state.underived === 0) return;
  const after = state.derivedEpoch;
  for (const derivation of DERIVATIONS) {
    const { Count: changed } = await session.row<{ Count: number }>(
      duck`create or replace temp table changed as ${derivation.changed(writer, after)}`,
    );
    const stored = writer.table('derived', { types: derivation.types });
    for (const isInSlice of slices(writer, LOAD_OF_CHANGED * changed)) {
      const isChanged = duck`device in (select device from changed where ${isInSlice})`;
      const difference = union([
        duck`from ${derivation.facts(writer, isChanged, { after })}`,
        duck`select * replace (-count as count) from ${stored} where ${isChanged}`,
      ]);
      await writer.add('derived', summed('derived', difference));
    }
  }
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0 });
}

/** Derives everything anew, in the app's own zone. Reports read the old facts until it commits. */
async function rebuild(writer: Writer): Promise<void> {
  const { state } = writer;
  state.timezone = writer.app.timezone;
  await writer.remove(writer.partsOf('derived'));
  for (const isInSlice of slices(writer, state.devices))
    for (const derivation of DERIVATIONS)
      await writer.addByType(
        'derived',
        summed('derived', duck`from ${derivation.facts(writer, isInSlice, {})}`),
      );
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0, rebuild: false });
}

/** Conditions that divide the work on so many average devices. */
function slices({ parts, share, state }: Writer, devices: number): Sql[] {
  if (devices === 0) return [];
  const load = parts.reduce(
    (sum, part) => sum + Math.max(part.rows / ROWS_A_SLICE, part.weight / WEIGHT_A_SLICE),
    0,
  );
  const count = Math.min(Math.ceil((load * devices) / state.devices) / share, state.devices);
  return Array.from({ length: count }, (_, slice) =>
    count > 1 ? duck`device % ${count} = ${slice}` : duck`true`,
  );
}
