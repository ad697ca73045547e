import { cleanText, LabelProblem } from '@/server/model/labels/text';

export const STEP_TYPES = ['prompt', 'accepted', 'add', 'open', 'tap', 'action', 'activity', 'goal'] as const;
export const DEFAULT_STEPS = 'prompt,accepted,add,tap,goal';
export const [MIN_STEPS, MAX_STEPS] = [2, 8];

export interface Step {
  type: (typeof STEP_TYPES)[number];
  /** For `goal:NAME`. */
  goal?: string;
}

export const stepText = ({ type, goal }: Step): string => (goal === undefined ? type : `${type}:${goal}`);

/** Takes lists that are joined by commas. A goal whose name holds one must be given by itself, in a repeated parameter. */
export function readSteps(lists: string[]): Step[] {
  const texts = lists.flatMap((list) =>
    lists.length > 1 && /^\s*goal:/i.test(list) ? list : list.split(','),
  );
  const steps = texts.filter((text) => text.trim() !== '').map(readStep);
  if (steps.length < MIN_STEPS || steps.length > MAX_STEPS)
    throw new LabelProblem(`takes ${MIN_STEPS} to ${MAX_STEPS} steps, such as ${DEFAULT_STEPS}`);
  return steps;
}

function readStep(text: string): Step {
  const [head = '', ...rest] = text.split(':');
  const type = STEP_TYPES.find((each) => each === head.trim().toLowerCase());
  const goal = cleanText(rest.join(':'));
  if (!type || (rest.length > 0 && (type !== 'goal' || goal === undefined)))
    throw new LabelProblem(
      `"${text.trim().slice(0, 50)}" is no step; use ${STEP_TYPES.join(', ')} or goal:NAME`,
    );
  return { type, goal };
}
