import { Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { changeView } from '@/components/report/view';
import { Button, isRepeatClick } from '@/components/ui/button';
import { Dialog } from '@/components/ui/dialog';
import { Form, SelectField } from '@/components/ui/form';
import {
  MAX_STEPS,
  MIN_STEPS,
  type Step,
  STEP_TYPES,
  stepText,
} from '@/server/analytics/insights/funnel-steps';
import { useGoalNames } from '../goal-select';
import { stepsParameter, USUAL_STEPS, wordsOf } from './steps';

export function StepEditor({ steps }: { steps: Step[] }): ReactNode {
  const goals = useGoalNames().map((goal): Step => ({ type: 'goal', goal }));
  const offered = [...STEP_TYPES.map((type) => ({ type })), ...goals, ...steps];
  return (
    <Dialog small trigger="Edit steps" title="The funnel's steps">
      {(close) => (
        <StepsForm
          first={steps}
          offered={new Map(offered.map((step) => [stepText(step), step]))}
          onDone={close}
        />
      )}
    </Dialog>
  );
}

interface StepsFormProps {
  first: Step[];
  offered: Map<string, Step>;
  onDone: () => void;
}

function StepsForm({ first, offered, onDone }: StepsFormProps): ReactNode {
  const [steps, setSteps] = useState(first);
  function show(): Promise<void> {
    changeView({ steps: stepsParameter(steps) });
    return Promise.resolve(onDone());
  }
  return (
    <Form readOnly submit="Show the funnel" onSubmit={show}>
      <ol className="grid grid-cols-1 gap-2">
        {steps.map((step, index) => (
          <li key={index} className="grid grid-cols-[minmax(0,1fr)_auto] items-end gap-1">
            <SelectField
              name={`step${index}`}
              label={`Step ${index + 1}`}
              options={[...offered].map(([text, each]) => [text, wordsOf(each).title])}
              value={stepText(step)}
              onChange={({ target }) => setSteps(steps.with(index, offered.get(target.value) ?? step))}
            />
            <Button
              tone="quiet"
              aria-label={`Remove step ${index + 1}`}
              disabled={steps.length <= MIN_STEPS}
              onClick={(event) => isRepeatClick(event) || setSteps(steps.toSpliced(index, 1))}
            >
              <X size={14} />
            </Button>
          </li>
        ))}
      </ol>
      <div className="flex flex-wrap gap-2">
        <Button
          small
          disabled={steps.length >= MAX_STEPS}
          onClick={() => setSteps([...steps, { type: 'open' }])}
        >
          <Plus size={14} /> Add a step
        </Button>
        <Button small onClick={() => setSteps(USUAL_STEPS)}>
          Back to the usual steps
        </Button>
      </div>
    </Form>
  );
}
