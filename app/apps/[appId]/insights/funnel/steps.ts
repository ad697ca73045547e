// How a funnel's steps are named for people, and kept in the address.
import { DEFAULT_STEPS, readSteps, type Step, stepText } from '@/server/analytics/insights/funnel-steps';
import { quoted } from '../words';

interface StepWords {
  title: string;
  /** Under a column of the chart. */
  short: string;
  /** Follows "users who". */
  did: string;
  /** What the app must send for it. */
  source: string;
}

const WORDS: Record<Step['type'], StepWords> = {
  prompt: {
    title: 'Saw the prompt',
    short: 'Prompt',
    did: 'saw the prompt',
    source: 'a prompt event with the state “shown”',
  },
  accepted: {
    title: 'Accepted it',
    short: 'Accepted',
    did: 'accepted the prompt',
    source: 'a prompt event with the state “accepted”',
  },
  add: {
    title: 'Added the widget',
    short: 'Added',
    did: 'added the widget',
    source: 'snapshots of the widgets that are installed',
  },
  open: { title: 'Opened the app', short: 'Opened', did: 'opened the app', source: 'open events' },
  tap: { title: 'First tap', short: 'Tap', did: 'tapped', source: 'the links that open it' },
  action: { title: 'Ran an action', short: 'Action', did: 'ran an action', source: 'action events' },
  activity: {
    title: 'Started a Live Activity',
    short: 'Activity',
    did: 'started a Live Activity',
    source: 'activity events',
  },
  goal: { title: 'Reached any goal', short: 'Goal', did: 'reached a goal', source: 'goal events' },
};

export function wordsOf({ type, goal }: Step): StepWords {
  if (goal === undefined) return WORDS[type];
  const name = quoted(goal);
  return { title: `Reached ${name}`, short: 'Goal', did: `reached ${name}`, source: `a goal named ${name}` };
}

export const USUAL_STEPS = readSteps([DEFAULT_STEPS]);

/** The usual steps stand in for none, and for unreadable ones, which the API refuses with its reason. */
export function stepsIn(given: string[]): Step[] {
  try {
    return readSteps(given);
  } catch {
    return USUAL_STEPS;
  }
}

/** One list, unless a goal's name holds a comma. The usual steps need no parameter. */
export function stepsParameter(steps: Step[]): string[] {
  const texts = steps.map(stepText);
  if (texts.some((text) => text.includes(','))) return texts;
  return texts.join() === DEFAULT_STEPS ? [] : [texts.join()];
}
