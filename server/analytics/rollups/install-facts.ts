// Installs, adds and removals, from a device's snapshots.
import type { Entry } from '@/server/model/event';
import type { LabelSets } from '@/server/model/read-label-sets';
import { MINUTE } from '@/server/platform/time/days';
import type { Facts } from './facts';
import type { HistoryRules, HistoryEntry } from './history';

/** iOS reports no widgets just after boot. An empty list that is contradicted this soon was that. */
export const BOOT_GRACE = 10 * MINUTE;

const SURFACE_OF_LIST = { widgets: 'widget', controls: 'control' } as const;

export type ListName = keyof typeof SURFACE_OF_LIST;

export const LIST_NAMES = Object.keys(SURFACE_OF_LIST) as ListName[];

interface List {
  mark: HistoryEntry;
  entries: Entry[];
}

/** The lists that count, in order. */
function listsOf(marks: HistoryEntry[], name: ListName, labelsOf: LabelSets): List[] {
  const lists: List[] = [];
  let everFilled = false;
  for (const mark of marks) {
    const entries = labelsOf(mark.labels)[name];
    if (!entries) continue;
    if (entries.length > 0) {
      while (everFilled && isEmptySince(lists.at(-1), mark.at - BOOT_GRACE)) lists.pop();
      everFilled = true;
    }
    lists.push({ mark, entries });
  }
  return lists;
}

function isEmptySince(list: List | undefined, time: number): boolean {
  return list?.entries.length === 0 && list.mark.at >= time;
}

export const installRules: HistoryRules = {
  prune: (marks) => marks,

  revise(facts, { device, before, after }, labelsOf) {
    for (const name of LIST_NAMES) {
      const [was, is] = [listsOf(before, name, labelsOf), listsOf(after, name, labelsOf)];
      let unchanged = 0;
      while (unchanged < was.length && was[unchanged]?.mark === is[unchanged]?.mark) unchanged++;

      const step = { facts, device, surface: SURFACE_OF_LIST[name], labelsOf };
      for (const [lists, others, sign] of [
        [was, is, -1],
        [is, was, 1],
      ] as const) {
        // A step that both sides have would cancel.
        const earlierOf = new Map(others.map(({ mark }, index) => [mark, others[index - 1]?.mark ?? null]));
        lists.forEach((list, index) => {
          const earlier = lists[index - 1];
          if (earlierOf.get(list.mark) !== (earlier?.mark ?? null)) countStep(step, earlier, list, sign);
        });
      }
      for (const lists of [was, is]) toggleFirstAdds(step, lists, unchanged);
    }
  },
};

interface Step {
  facts: Facts;
  device: number;
  surface: string;
  labelsOf: LabelSets;
}

/** The facts of going from one list to the next, all dated by the later one. */
function countStep(
  { facts, device, surface, labelsOf }: Step,
  earlier: List | undefined,
  later: List,
  sign: 1 | -1,
): void {
  const { at } = later.mark;
  const sameDeviceLabels = earlier?.mark.deviceLabels === later.mark.deviceLabels;
  if (sameDeviceLabels && earlier?.mark.labels === later.mark.labels) return;

  for (const { mark, entries } of earlier ? [earlier, later] : [later]) {
    const source = { at, device, deviceLabels: labelsOf(mark.deviceLabels) };
    facts.toggle(
      'installed',
      source,
      entries.map(({ kind, family, config }) => ({ kind, family, config, surface })),
    );
    if (!sameDeviceLabels) facts.toggle('reporting', source, [{ surface }]);
  }

  // The first list is a baseline: installed, but not added.
  if (!earlier) return;
  const source = { at, device, deviceLabels: labelsOf(later.mark.deviceLabels) };
  for (const kind of kindsOnlyIn(later, earlier))
    facts.count('changes', source, { change: 'add', kind, surface }, sign);
  for (const kind of kindsOnlyIn(earlier, later))
    facts.count('changes', source, { change: 'removal', kind, surface }, sign);
}

/** Toggles each kind's first add, unless that lies among the lists that have not changed. */
function toggleFirstAdds({ facts, device, surface }: Step, lists: List[], unchanged: number): void {
  const added = new Set<string>();
  lists.forEach((list, index) => {
    const earlier = lists[index - 1];
    if (!earlier || earlier.entries === list.entries) return;
    for (const kind of kindsOnlyIn(list, earlier)) {
      if (index >= unchanged && !added.has(kind))
        facts.toggle('firstAdds', { at: list.mark.at, device, deviceLabels: {} }, [{ kind, surface }]);
      added.add(kind);
    }
  });
}

function kindsOnlyIn(list: List, other: List): Set<string> {
  const kinds = new Set(list.entries.map(({ kind }) => kind));
  for (const { kind } of other.entries) kinds.delete(kind);
  return kinds;
}
