import { type Cells, type Column, Dictionary } from './cells';
import { type Facet, type Facets, isDeviceFacet, NOW, QUARTER, type StreamName, streamOf } from './streams';

/** When and on which device something happened. */
export interface FactSource {
  at: number;
  device: number;
  deviceLabels: Facets;
}

/** The facts of one stream in one period. */
class FactTable {
  private readonly labels: Facets[] = [];
  private readonly deviceLabels: Facets[] = [];
  private readonly times: number[] = [];
  private readonly devices: number[] = [];
  private readonly counts: number[] = [];
  private readonly holdings: number[] = [];

  constructor(
    readonly stream: StreamName,
    readonly period: number,
  ) {}

  add({ at, device, deviceLabels }: FactSource, labels: Facets, count: number, holding = 0): void {
    this.labels.push(labels);
    this.deviceLabels.push(deviceLabels);
    this.times.push(at);
    this.devices.push(device);
    this.counts.push(count);
    this.holdings.push(holding);
  }

  /** One cell a fact. */
  toCells(facets: Iterable<Facet>): Cells {
    const stream = streamOf(this.stream);
    const columns: Cells['columns'] = {};
    for (const facet of facets) columns[facet] ??= facet === 'quarter' ? this.quarters() : this.column(facet);
    const size = this.counts.length;
    return {
      size,
      columns,
      counts: stream.counts ? this.counts : undefined,
      devices: stream.devices && {
        loose: new Int32Array(this.devices),
        ends: new Int32Array(size).map((_, cell) => cell + 1),
        bitmaps: new Map(),
      },
      holdings: stream.devices === 'toggle' ? this.holdings : undefined,
    };
  }

  private quarters(): Column {
    const dictionary = new Dictionary();
    const codes = this.times.map((at) => dictionary.codeOf(String(Math.floor(at / QUARTER))));
    return { values: dictionary.values, codes };
  }

  private column(facet: Facet): Column {
    const dictionary = new Dictionary();
    const source = isDeviceFacet(facet) ? this.deviceLabels : this.labels;
    const codes = new Int32Array(source.length);
    source.forEach((labels, fact) => (codes[fact] = dictionary.codeOf(labels[facet] ?? null)));
    return { values: dictionary.values, codes };
  }
}

/** Gathers facts into tables. A fact whose time has no period is not wanted. */
export class Facts {
  private readonly byStream = new Map<StreamName, Map<number, FactTable>>();
  private holdings = 0;

  constructor(private readonly periodOf: (at: number) => number | undefined) {}

  /** A negative count takes facts back. */
  count(stream: StreamName, source: FactSource, labels: Facets, count: number): void {
    this.tableOf(stream, this.periodOf(source.at))?.add(source, labels, count);
  }

  /** The device starts to hold these things, or stops. Saying it twice undoes it. */
  toggle(stream: StreamName, source: FactSource, held: Facets[]): void {
    const holding = this.holdings++;
    for (const period of [this.periodOf(source.at), NOW]) {
      for (const labels of held) this.tableOf(stream, period)?.add(source, labels, 0, holding);
    }
  }

  tables(): FactTable[] {
    return [...this.byStream.values()].flatMap((tables) => [...tables.values()]);
  }

  private tableOf(stream: StreamName, period: number | undefined): FactTable | undefined {
    if (period === undefined) return undefined;
    let tables = this.byStream.get(stream);
    if (!tables) this.byStream.set(stream, (tables = new Map<number, FactTable>()));
    let table = tables.get(period);
    if (!table) tables.set(period, (table = new FactTable(stream, period)));
    return table;
  }
}
