// Changes histories and counts the difference, a few at a time so that their labels fit in memory.
import type { Query } from '@/db/connect';
import { inOrder } from '@/server/model/event';
import { labelNumbersOf, type LabelSets, readLabelSets } from '@/server/model/read-label-sets';
import { activityRules } from './activity-facts';
import type { FactWriter } from './fact-writer';
import { type HistoryRules, type HistoryEntry, SNAPSHOTS } from './history';
import { type History, loadHistories, saveHistories } from './history-store';
import { installRules, LIST_NAMES } from './install-facts';
import { firstPart, inParts } from './label-bytes';
import { readOutlines } from './outlines';

/** Each mark of a step searches the whole history for its neighbours. */
const MARKS_A_STEP = 500;

/** Marks to add to a history, or to take out of it. */
export interface Edit extends History {
  action: 'add' | 'remove';
}

type LoadedEdit = Edit & { stored: HistoryEntry[] };

export const rulesOf = (subject: string): HistoryRules =>
  subject === SNAPSHOTS ? installRules : activityRules;

export async function reviseHistories(
  sql: Query,
  appId: number,
  edits: Edit[],
  writer: FactWriter,
): Promise<void> {
  for await (const loaded of loadHistories(sql, appId, edits)) {
    for await (const { items, isOversized } of inParts(sql, appId, loaded, labelsHandled)) {
      const revised = isOversized
        ? await Promise.all(items.map((edit) => reviseInSteps(sql, appId, edit, writer)))
        : await reviseAtOnce(sql, appId, items, writer);
      await saveHistories(sql, appId, revised);
    }
  }
}

/** Each label set is read once, and from the first edited mark on, each change of labels makes facts. */
function labelsHandled({ stored, marks }: LoadedEdit): number[] {
  const first = marks.reduce((least, { at }) => Math.min(least, at), Infinity);
  const later = [...stored.filter(({ at }) => at >= first), ...marks].sort(inOrder);
  const changes = later.filter(
    ({ labels, deviceLabels }, index) =>
      labels !== later[index - 1]?.labels || deviceLabels !== later[index - 1]?.deviceLabels,
  );
  return [...changes.map(({ labels }) => labels), ...new Set(stored.map(({ labels }) => labels))];
}

async function reviseAtOnce(
  sql: Query,
  appId: number,
  edits: LoadedEdit[],
  writer: FactWriter,
): Promise<History[]> {
  const marks = edits.flatMap((edit) => [...edit.stored, ...edit.marks]);
  const labelsOf = await readLabelSets(sql, appId, labelNumbersOf(marks));
  const revised = edits.map((edit) => revise(edit, labelsOf, writer));
  await writer.flush();
  return revised;
}

/**
 * For a history whose labels do not fit. An edit changes only the steps between the filled lists on either side of it,
 * so those are read whole. The other lists give the same facts before and after, and their outlines will do.
 */
async function reviseInSteps(
  sql: Query,
  appId: number,
  edit: LoadedEdit,
  writer: FactWriter,
): Promise<History> {
  const outlineOf = await readOutlines(sql, appId, labelNumbersOf([...edit.stored, ...edit.marks]));
  let { stored } = edit;
  for (const left = edit.marks.toSorted(inOrder); left.length > 0;) {
    const labelsAround = (mark: HistoryEntry): number[] =>
      [mark, ...neighboursOf(mark, stored, outlineOf)].map(({ labels }) => labels);
    const marks = await firstPart(sql, appId, left.slice(0, MARKS_A_STEP), labelsAround);
    const near = new Set(marks.flatMap(labelsAround));
    const wholeOf = await readLabelSets(sql, appId, near);
    const labelsOf: LabelSets = (number) => (near.has(number) ? wholeOf(number) : outlineOf(number));
    stored = revise({ ...edit, stored, marks }, labelsOf, writer).marks;
    await writer.flush();
    left.splice(0, marks.length);
  }
  return { device: edit.device, subject: edit.subject, marks: stored };
}

/** For each list that the mark has, the nearest filled one before it and after it. */
function neighboursOf(mark: HistoryEntry, history: HistoryEntry[], labelsOf: LabelSets): HistoryEntry[] {
  return LIST_NAMES.filter((name) => labelsOf(mark.labels)[name]).flatMap((name) => {
    const isFilled = ({ labels }: HistoryEntry): boolean => !!labelsOf(labels)[name]?.length;
    return [
      history.findLast((other) => inOrder(other, mark) < 0 && isFilled(other)) ?? [],
      history.find((other) => inOrder(other, mark) > 0 && isFilled(other)) ?? [],
    ].flat();
  });
}

function revise(
  { device, subject, stored: before, marks, action }: LoadedEdit,
  labelsOf: LabelSets,
  writer: FactWriter,
): History {
  const rules = rulesOf(subject);
  const after =
    action === 'add' ? rules.prune([...before, ...marks].sort(inOrder), labelsOf) : without(before, marks);
  rules.revise(writer.factsOf(device), { device, before, after }, labelsOf);
  return { device, subject, marks: after };
}

function without(marks: HistoryEntry[], removed: HistoryEntry[]): HistoryEntry[] {
  const ids = new Set(removed.map(({ id }) => id));
  return marks.filter(({ id }) => !ids.has(id));
}
