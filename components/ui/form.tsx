'use client';

import clsx from 'clsx';
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  use,
  useCallback,
  useEffect,
  useEffectEvent,
  useId,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import { problemOf } from '../problem';
import { Button, type ButtonStyleProps, isRepeatClick } from './button';
import { editedControls, rememberEdits, useStoredValue } from './edits';
import { useInBrowser } from './in-browser';
import { ProblemText } from './notice';
import { useAction } from './use-action';

export interface Values {
  text: (name: string) => string;
  /** The values of the ticked boxes of that name. */
  all: (name: string) => string[];
  /** The text, or undefined if the field still shows its `defaultValue`. An unticked box is "". */
  edited: (name: string) => string | undefined;
}

function valuesOf(form: HTMLFormElement): Values {
  const data = new FormData(form);
  const edited = new Set(editedControls(form).map(({ name }) => name));
  const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
  const text = (name: string): string => all(name)[0] ?? '';
  return { all, text, edited: (name) => (edited.has(name) ? text(name) : undefined) };
}

interface FieldProblem {
  name: string;
  message: string;
}

const FieldProblem = createContext<FieldProblem | undefined>(undefined);

/** Disables the form's button until the function that it returns is called. */
export const HoldSubmit = createContext<() => () => void>(() => () => undefined);

/** Moves to the field that an error concerns, if the form has it. The API may name a part of it, as in "arms.0". */
function pointOut(form: HTMLFormElement, error: unknown): FieldProblem | undefined {
  const { field = '', reason, message } = problemOf(error);
  for (const name of [field, ...field.split('.').reverse()]) {
    const control = form.elements.namedItem(name);
    if (!(control instanceof HTMLElement) || !control.hasAttribute('aria-invalid')) continue;
    control.closest('details')?.setAttribute('open', '');
    control.focus();
    return { name, message: reason ?? message };
  }
  return undefined;
}

interface FormProps {
  submit: string;
  onSubmit: (values: Values, form: HTMLFormElement) => Promise<unknown>;
  onChange?: (values: Values) => void;
  /** Shown beside the button after a success, until the next edit. */
  done?: string;
  /** It only looks something up. */
  readOnly?: boolean;
  tone?: ButtonStyleProps['tone'];
  wide?: boolean;
  children?: ReactNode;
}

/** Keeps what was typed when the server refuses it, and puts the reason under the field it concerns. */
export function Form({
  submit,
  onSubmit,
  onChange,
  done,
  readOnly,
  tone = 'primary',
  wide,
  children,
}: FormProps): ReactNode {
  const ref = useRef<HTMLFormElement>(null);
  const inBrowser = useInBrowser();
  const [fieldProblem, setFieldProblem] = useState<FieldProblem>();
  const [holds, setHolds] = useState(0);
  const hold = useCallback(() => {
    setHolds((count) => count + 1);
    return () => setHolds((count) => count - 1);
  }, []);

  async function send(form: HTMLFormElement): Promise<void> {
    setFieldProblem(undefined);
    const markSaved = rememberEdits(form);
    try {
      await onSubmit(valuesOf(form), form);
      markSaved();
    } catch (error) {
      setFieldProblem(pointOut(form, error));
      throw error;
    }
  }
  const sending = useAction(send, { readOnly, identify: (form) => JSON.stringify([...new FormData(form)]) });

  const reportEarlyEdits = useEffectEvent(() => {
    if (ref.current && editedControls(ref.current).length > 0) onChange?.(valuesOf(ref.current));
  });
  useEffect(() => reportEarlyEdits(), []);

  return (
    // Without `post`, a password manager that submits before the script has loaded would put the password in the address.
    <form
      ref={ref}
      method="post"
      className="grid content-start gap-4"
      onChange={(event) => {
        // The last outcome was about other values.
        if (sending.isDone || sending.error) sending.reset();
        setFieldProblem(undefined);
        onChange?.(valuesOf(event.currentTarget));
      }}
      onSubmit={(event) => {
        event.preventDefault();
        event.stopPropagation();
        sending.run(event.currentTarget);
      }}
    >
      <HoldSubmit value={hold}>
        <FieldProblem value={fieldProblem}>{children}</FieldProblem>
      </HoldSubmit>
      {!fieldProblem && <ProblemText error={sending.error} />}
      <div className="flex items-center gap-3">
        <Button
          type="submit"
          tone={tone}
          aria-busy={sending.isPending}
          // Sending before the script has loaded would reload the page, and lose what was typed.
          disabled={!inBrowser || holds > 0}
          className={clsx(wide && 'grow')}
          onClick={(event) => isRepeatClick(event) && event.preventDefault()}
        >
          {submit}
        </Button>
        {done && (
          <span role="status" className="text-good">
            {sending.isDone && done}
          </span>
        )}
      </div>
    </form>
  );
}

interface FieldProps {
  name: string;
  label: string;
  hint?: ReactNode;
}

type ControlProps = Pick<ComponentProps<'input'>, 'id' | 'name' | 'aria-invalid' | 'aria-describedby'>;

function FieldLayout({
  name,
  label,
  hint,
  children,
}: FieldProps & { children: (controlProps: ControlProps) => ReactNode }): ReactNode {
  const id = useId();
  const problem = use(FieldProblem);
  const error = problem?.name === name ? problem.message : undefined;
  const note = error ?? hint;
  return (
    <div className="grid min-w-0 content-start gap-1">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({ id, name, 'aria-invalid': !!error, 'aria-describedby': note ? `${id}-note` : undefined })}
      {note && (
        <p
          id={`${id}-note`}
          role={error && 'alert'}
          className={clsx('text-xs', error ? 'text-bad first-letter:uppercase' : 'text-muted')}
        >
          {note}
        </p>
      )}
    </div>
  );
}

const CONTROL = 'control w-full aria-invalid:border-bad';

export function Field({
  name,
  label,
  hint,
  ref: outerRef,
  ...input
}: FieldProps & ComponentProps<'input'>): ReactNode {
  const ref = useStoredValue<HTMLInputElement>(input.defaultValue);
  useImperativeHandle<HTMLInputElement | null, HTMLInputElement | null>(outerRef, () => ref.current);
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => <input ref={ref} className={CONTROL} {...controlProps} {...input} />}
    </FieldLayout>
  );
}

export function TextArea({
  name,
  label,
  hint,
  ...input
}: FieldProps & ComponentProps<'textarea'>): ReactNode {
  const ref = useStoredValue<HTMLTextAreaElement>(input.defaultValue);
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => (
        <textarea
          ref={ref}
          className={clsx(CONTROL, 'h-auto py-2 font-mono text-xs')}
          rows={3}
          spellCheck={false}
          {...controlProps}
          {...input}
        />
      )}
    </FieldLayout>
  );
}

type Options = readonly (readonly [value: string, title: string])[];

export function SelectField({
  name,
  label,
  hint,
  options,
  ...select
}: FieldProps & { options: Options } & ComponentProps<'select'>): ReactNode {
  const ref = useStoredValue<HTMLSelectElement>(select.defaultValue);
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => (
        <select ref={ref} className={CONTROL} {...controlProps} {...select}>
          {options.map(([value, title]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
      )}
    </FieldLayout>
  );
}

export function Checkbox({ label, hint, ...input }: FieldProps & ComponentProps<'input'>): ReactNode {
  const ref = useStoredValue<HTMLInputElement>(input.defaultChecked ?? false);
  return (
    <label className="flex items-start gap-2">
      <input ref={ref} type="checkbox" className="mt-0.5 size-4 shrink-0 accent-accent" {...input} />
      <span>
        {label}
        {hint && <span className="block text-xs text-muted">{hint}</span>}
      </span>
    </label>
  );
}
