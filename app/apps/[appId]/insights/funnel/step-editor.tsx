import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { changeView } from '@/components/report/view';
import { Button, isRepeatClick } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { Select } from '@/components/ui/select';
import {
  MAX_STEPS,
  MIN_STEPS,
  type Step,
  STEP_TYPES,
  stepText,
} from '@/server/analytics/insights/funnel-steps';
import { useGoalNames } from '../goal-select';
import { stepsParameter, wordsOf } from './steps';

const show = (steps: Step[]): void => changeView({ steps: stepsParameter(steps) });

export function StepEditor({ steps }: { steps: Step[] }): ReactNode {
  const goals = useGoalNames().map((goal): Step => ({ type: 'goal', goal }));
  const offered = new Map(
    [...STEP_TYPES.map((type) => ({ type })), ...goals, ...steps].map((step) => [stepText(step), step]),
  );
  const buttons = (
    <>
      {stepsParameter(steps).length > 0 && (
        <Button small onClick={() => changeView({ steps: undefined })}>
          Back to the usual steps
        </Button>
      )}
      {steps.length >= MIN_STEPS && (
        <Button small disabled={steps.length >= MAX_STEPS} onClick={() => show([...steps, { type: 'open' }])}>
          <Plus size={14} /> Add a step
        </Button>
      )}
    </>
  );
  return (
    <Card title="Steps" aside={buttons}>
      <ol className="flex flex-wrap gap-x-3 gap-y-2">
        {steps.map((step, index) => (
          <li key={index} className="flex items-center gap-1">
            <span aria-hidden className="text-xs text-muted">
              {index + 1}
            </span>
            <Select
              label={`Step ${index + 1}`}
              options={[...offered].map(([text, each]) => [text, wordsOf(each).title])}
              value={stepText(step)}
              onChoose={(text) => show(steps.with(index, offered.get(text) ?? step))}
            />
            {steps.length > MIN_STEPS && (
              <Button
                small
                tone="quiet"
                aria-label={`Remove step ${index + 1}`}
                onClick={(event) => isRepeatClick(event) || show(steps.toSpliced(index, 1))}
              >
                <X size={14} />
              </Button>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
