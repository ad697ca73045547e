import { DERIVATIONS } from '../derive/derivations';
import { duck, union } from '../duckdb/sql';
import { summed, type Writer } from './writer';

/** A rebuild takes the devices in slices of about so many rows, or bytes of long texts, which bounds its memory. */
const ROWS_A_SLICE = 4_000_000;
const WEIGHT_A_SLICE = 100_000_000;

/** Brings `derived` up to date with the events, for the devices that changed: it adds their facts and takes back the old. */
export async function derive(writer: Writer): Promise<void> {
  if (writer.isRebuilding || writer.share < 1) return rebuild(writer);
  const { session, state } = writer;
  if (state.underived === 0) return;
  const [after, isChanged] = [state.derivedEpoch, duck`device in (select device from changed)`];
  for (const derivation of DERIVATIONS) {
    const { Count: changed } = await session.row<{ Count: number }>(
      duck`create or replace temp table changed as ${derivation.changed(writer, after)}`,
    );
    if (changed === 0) continue;
    const stored = writer.table('derived', { types: derivation.types });
    const difference = union([
      duck`from ${derivation.facts(writer, isChanged, { after })}`,
      duck`select * replace (-count as count) from ${stored} where ${isChanged}`,
    ]);
    await writer.add('derived', summed('derived', difference));
  }
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0 });
}

/** Derives everything anew, in the app's own zone. Reports read the old facts until it commits. */
async function rebuild(writer: Writer): Promise<void> {
  const { state, share } = writer;
  state.timezone = writer.app.timezone;
  await writer.remove(writer.partsOf('derived'));
  const load = writer.parts.reduce(
    (sum, part) => sum + Math.max(part.rows / ROWS_A_SLICE, part.weight / WEIGHT_A_SLICE),
    0,
  );
  const slices = Math.min(Math.ceil(load / share), state.devices);
  for (let slice = 0; slice < slices; slice++) {
    const isInSlice = slices > 1 ? duck`device % ${slices} = ${slice}` : duck`true`;
    for (const derivation of DERIVATIONS)
      await writer.addByType(
        'derived',
        summed('derived', duck`from ${derivation.facts(writer, isInSlice, {})}`),
      );
  }
  Object.assign(state, { derivedEpoch: state.epoch, underived: 0, rebuild: false });
}
