import { type Cells, type Column, columnOf, Dictionary, type Label, narrowed } from './cells';
import { PairIndex } from './pair-index';
import type { Facet } from './streams';

/** Reads a facet, or something derived from it such as one key of a configuration. */
export interface Axis {
  facet: Facet;
  derive?: (label: Label) => Label;
}

export interface Condition extends Axis {
  anyOf: readonly Label[];
}

export const LEFT_OUT = -1;

interface Level {
  axis: Axis;
  dictionary: Dictionary;
  /** Numbers each combination of labels up to this axis. */
  index: PairIndex;
  parents: number[];
  codes: number[];
}

/** Numbers the combinations of labels that it meets along some axes. It is the GROUP BY of fold and reports. */
export class Grouper {
  private readonly levels: Level[];

  constructor(axes: readonly Axis[]) {
    this.levels = axes.map((axis) => ({
      axis,
      dictionary: new Dictionary(),
      index: new PairIndex(),
      parents: [],
      codes: [],
    }));
  }

  /** With no axes, there is one group of everything. */
  get size(): number {
    return this.levels.at(-1)?.codes.length ?? 1;
  }

  /** The group of each cell, or `LEFT_OUT` where a condition fails. */
  assign(cells: Cells, conditions: readonly Condition[] = []): Int32Array {
    const groups = new Int32Array(cells.size);
    for (const { facet, derive, anyOf } of conditions) {
      const { values, codes } = columnOf(cells, facet);
      const passes = values.map((label) => anyOf.includes(derive ? derive(label) : label));
      if (passes.every(Boolean)) continue;
      for (let cell = 0; cell < groups.length; cell++) if (!passes[codes[cell] ?? 0]) groups[cell] = LEFT_OUT;
    }
    for (const level of this.levels) refine(groups, level, columnOf(cells, level.axis.facet));
    return groups;
  }

  labelsOf(group: number): Label[] {
    const labels: Label[] = [];
    let node = group;
    for (const { dictionary, codes, parents } of this.levels.toReversed()) {
      labels.unshift(dictionary.values[codes[node] ?? 0] ?? null);
      node = parents[node] ?? 0;
    }
    return labels;
  }

  /** The labels of these groups as a table. Labels that none of them has are left behind. */
  columnsOf(groups: readonly number[]): Cells['columns'] {
    const columns: Cells['columns'] = {};
    let nodes = groups;
    for (const { axis, dictionary, codes, parents } of this.levels.toReversed()) {
      const values: Label[] = [];
      const kept = new Int32Array(dictionary.values.length).fill(-1);
      const keptCodes = nodes.map((node) => {
        const code = codes[node] ?? 0;
        if (kept[code] === -1) kept[code] = values.push(dictionary.values[code] ?? null) - 1;
        return kept[code] ?? 0;
      });
      columns[axis.facet] = { values, codes: narrowed(keptCodes) };
      nodes = nodes.map((node) => parents[node] ?? 0);
    }
    return columns;
  }
}

function refine(
  groups: Int32Array,
  { axis, dictionary, index, parents, codes }: Level,
  column: Column,
): void {
  // Labels are looked up on first use, since a filter may leave out most of them.
  const translation = new Int32Array(column.values.length).fill(-1);
  for (let cell = 0; cell < groups.length; cell++) {
    const parent = groups[cell] ?? LEFT_OUT;
    if (parent === LEFT_OUT) continue;
    const localCode = column.codes[cell] ?? 0;
    let code = translation[localCode] ?? -1;
    if (code === -1) {
      const label = column.values[localCode] ?? null;
      code = translation[localCode] = dictionary.codeOf(axis.derive ? axis.derive(label) : label);
    }
    const group = (groups[cell] = index.numberOf(parent, code));
    if (group === codes.length) {
      parents.push(parent);
      codes.push(code);
    }
  }
}
