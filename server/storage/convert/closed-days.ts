// Closed days exist only as rollups, so their finest grains become closed facts. A cell does not say how its count
// divides between its devices. It becomes one row with the count and no device, and one that counts 0 for each device.
import { appendFile, writeFile } from 'node:fs/promises';
import { DEVICE_LABELS } from '@/server/model/event';
import type { Day } from '@/server/platform/time/days';
import { duck, names, type Sql } from '../duckdb/sql';
import { pairType, TAP_PAIRS } from '../pairs';
import { TABLES, typesOf } from '../tables';
import { summed, type Writer } from '../write/writer';
import { conversionOf, readErased, readOldState } from './progress';
import { type Cell, type Grain, readCells, type Segment } from './segments';

const ROWS_A_ROUND = 400_000;
const LINES_A_WRITE = 5000;

type Fact = Record<string, string | number | null | undefined>;
type Labels = Cell['labels'];

/** In millionths, as text, since a sum can pass what a number holds exactly. */
function amountOf({ value }: Labels, count: number): string {
  const number = Number(value);
  return String(
    (BigInt(Math.trunc(number)) * 1_000_000n + BigInt(Math.round((number % 1) * 1e6))) * BigInt(count),
  );
}

/** What a cell of each stream becomes, besides its labels and its count. */
const FACTS: Record<string, (labels: Labels, count: number) => Fact> = {
  seen: () => ({ type: 'seen' }),
  opens: () => ({ type: 'open' }),
  taps: () => ({ type: 'tap' }),
  actions: () => ({ type: 'action' }),
  refreshes: () => ({ type: 'refresh' }),
  views: (_, count) => ({ type: 'view', count: 0, amount: String(count) }),
  goals: () => ({ type: 'goal' }),
  goalValues: (labels, count) => ({ type: 'goal', count: 0, amount: amountOf(labels, count) }),
  credits: (labels, count) => ({ type: 'credit', rule: labels.tapped, amount: amountOf(labels, count) }),
  changes: ({ change }) => ({ type: change }),
  activities: ({ tapped, outcome }) => ({
    type: 'activity_start',
    signature: tapped,
    state: outcome === 'unfinished' ? null : outcome,
  }),
  durations: () => ({ type: 'activity_finish' }),
  activityTaps: () => ({ type: 'activity_tap' }),
};

/** These streams hold the devices for which something became true that day, or stopped being so. */
const TOGGLES = ['installed', 'reporting', 'firstAdds'];

function finestGrain(grains: Grain[], stream: string): Grain[] {
  const own = grains.filter((grain) => grain.stream === stream && grain.form !== 'retired');
  return own.toSorted((a, b) => b.facets.length - a.facets.length).slice(0, 1);
}

/** The types of facts, by the grain that they are made from. Taps are in the packed grain, or else in all six pairs. */
function typesOfTapGrains(grains: Grain[]): Map<Grain, string> {
  const types = new Map<Grain, string>();
  for (const grain of grains.filter(({ stream }) => stream === 'taps')) {
    const facets = grain.facets
      .filter((facet) => facet !== 'signature')
      .sort()
      .join();
    const pair = TAP_PAIRS.findIndex((labels) => labels.toSorted().join() === facets);
    if (grain.form === 'packed' || pair >= 0) types.set(grain, pair < 0 ? 'tap' : pairType(pair));
  }
  return types;
}

/** Gives each cell of these grains and days, with its grain, its day and whether it is of debug devices. */
export async function* cellsOf(
  writer: Writer,
  grains: Grain[],
  [from, to]: [Day, Day],
): AsyncGenerator<{ grain: Grain; day: Day; debug: boolean; cells: Cell[] }> {
  const { sql } = writer.session;
  const { generation } = await readOldState(sql, writer.app.id);
  const wanted = sql`app_id = ${writer.app.id} and generation = ${generation}`;
  const keys = await sql<{ debug: boolean; grain: number; day: Day; id: string }[]>`
    select debug, grain, day, id from old_segments
    where ${wanted} and debug = any('{f,t}') and grain = any(${grains.map(({ id }) => id)}::int2[]) and day between ${from} and ${to}`;
  for (const { debug, grain: number, day, id } of keys) {
    const [segment] = await sql<Segment[]>`
      select cells, devices from old_segments where ${wanted} and debug = ${debug} and grain = ${number} and day = ${day} and id = ${id}`;
    const grain = grains.find((each) => each.id === number);
    if (segment && grain) yield { grain, day, debug, cells: readCells(segment, grain) };
  }
}

/** Writes facts as lines of JSON, and reads them back as a relation. */
class FactFile {
  rows = 0;
  private lines: string[] = [];

  private constructor(private readonly path: string) {}

  static async open({ session }: Writer): Promise<FactFile> {
    const path = session.newPath();
    await writeFile(path, '');
    return new FactFile(path);
  }

  async add(fact: object): Promise<void> {
    this.rows++;
    if (this.lines.push(`${JSON.stringify(fact)}\n`) >= LINES_A_WRITE) await this.write();
  }

  async read(): Promise<Sql> {
    await this.write();
    return duck`read_ndjson(${this.path}, columns = ${typesOf(TABLES.closed)})`;
  }

  private write(): Promise<void> {
    return appendFile(this.path, this.lines.splice(0).join(''));
  }
}

/** The next closed days, all but their lists. Says whether that was all. */
export async function convertClosedDays(writer: Writer): Promise<boolean> {
  const { session, app, state } = writer;
  const { grains, generation } = await readOldState(session.sql, app.id);
  if (!state.horizon || !grains) return true;
  const tapTypes = typesOfTapGrains(grains);
  const others = Object.keys(FACTS).flatMap((stream) =>
    stream === 'taps' ? [] : finestGrain(grains, stream),
  );
  const conversion = conversionOf(writer);
  const days = await session.sql<{ day: Day }[]>`
    select distinct day from old_segments
    where app_id = ${app.id} and generation = ${generation} and day > ${conversion.after?.day ?? -1} and day < ${state.horizon.day}
    order by day`;

  const [file, erased] = [await FactFile.open(writer), await readErased(session.sql, app.id)];
  for (const { day } of days) {
    if (file.rows >= writer.share * ROWS_A_ROUND) break;
    for await (const { grain, debug, cells } of cellsOf(
      writer,
      [...tapTypes.keys(), ...others],
      [day, day],
    )) {
      for (const { labels, count, devices } of cells) {
        const own = { ...labels, count, ...FACTS[grain.stream]?.(labels, count), day, debug };
        const fact = tapTypes.has(grain) ? { ...own, type: tapTypes.get(grain) } : own;
        const known = devices.filter((device) => !erased.has(device));
        if (grain.form === 'packed') {
          // The counts of an erased device stayed, tied to nobody. Its paths did too, though they should not have.
          await file.add(known.length > 0 ? { ...fact, device: known[0] } : { ...fact, destination: null });
          continue;
        }
        await file.add(fact);
        for (const device of known) await file.add({ ...fact, device, count: 0, amount: null });
        // Days that release 0.1.0 closed have the values of their goals only here.
        if (grain.stream === 'credits' && day < (state.horizon.opensFrom ?? 0) && labels.tapped !== 'valid')
          await file.add({
            type: 'goal',
            day,
            debug,
            name: labels.name,
            count: 0,
            amount: amountOf(labels, count),
          });
      }
    }
    conversion.after = { day };
  }
  await session.run(
    duck`create or replace temp table converted as ${summed('closed', duck`from ${await file.read()}`)}`,
  );
  // Each in parts of its own type, which is how a report finds out that a range has pairs.
  for (const { type } of await session.rows<{ type: string }>(duck`select distinct type from converted`))
    await writer.add('closed', duck`from converted where type = ${type}`, type);
  return conversion.after?.day === days.at(-1)?.day || days.length === 0;
}

/** Adds the toggles up from the first day on, into each device's lists and first adds. */
export async function convertLists(writer: Writer): Promise<void> {
  const { session, app, state } = writer;
  const { grains } = await readOldState(session.sql, app.id);
  if (!state.horizon || !grains) return;
  const [file, erased] = [await FactFile.open(writer), await readErased(session.sql, app.id)];
  const toggleGrains = TOGGLES.flatMap((stream) => finestGrain(grains, stream));
  for await (const { grain, day, debug, cells } of cellsOf(writer, toggleGrains, [
    0,
    state.horizon.day - 1,
  ])) {
    for (const { labels, devices } of cells)
      for (const device of devices)
        if (!erased.has(device)) await file.add({ ...labels, type: grain.stream, day, debug, device });
  }

  const labels = names(DEVICE_LABELS);
  const cell = duck`type, device, debug, surface, kind, family, config, ${labels}`;
  await session.run(duck`
    create or replace temp table toggles as
    select ${cell}, day from ${await file.read()} group by all having count(*) % 2 = 1`);
  await writer.add(
    'closed',
    duck`select * replace ('add' as type), 0 as count from toggles where type = 'firstAdds'`,
    'add',
  );
  await writer.add(
    'closed',
    duck`
      with held as (
        select *, lead(day, 1, ${state.horizon.day}) over history as until
        from toggles where type <> 'firstAdds'
        window history as (partition by ${cell} order by day) qualify row_number() over history % 2 = 1
      ),
      changes as (select distinct device, debug, surface, day from toggles where type <> 'firstAdds')
      select 'list' as type, changes.*, 1 as count, unnest(first(struct_pack(${labels}))),
        coalesce(to_json(list(struct_pack(kind, family, config) order by kind, family, config) filter (type = 'installed')), '[]') as entries
      from changes
      join held on (held.device, held.surface) = (changes.device, changes.surface) and held.day <= changes.day and changes.day < until
      group by changes.device, changes.debug, changes.surface, changes.day`,
    'list',
  );
}
