'use client';

import { useMutation } from '@tanstack/react-query';
import clsx from 'clsx';
import { type ComponentProps, createContext, type ReactNode, use, useId, useState } from 'react';
import { type Problem, problemOf } from '../api';
import { Button, type ButtonStyleProps } from './button';
import { ProblemText } from './notice';

export interface Values {
  text: (name: string) => string;
  /** The values of the ticked boxes of that name. */
  all: (name: string) => string[];
}

function valuesOf(form: HTMLFormElement): Values {
  const data = new FormData(form);
  const all = (name: string): string[] => data.getAll(name).filter((value) => typeof value === 'string');
  return { all, text: (name) => all(name)[0] ?? '' };
}

const FieldProblem = createContext<Problem | undefined>(undefined);

interface FormProps {
  submit: string;
  onSubmit: (values: Values, form: HTMLFormElement) => Promise<unknown>;
  onChange?: (values: Values) => void;
  /** Shown beside the button after a success. */
  done?: string;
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
  tone = 'primary',
  wide,
  children,
}: FormProps): ReactNode {
  const [fieldProblem, setFieldProblem] = useState<Problem>();
  const sending = useMutation({
    mutationFn: (form: HTMLFormElement) => onSubmit(valuesOf(form), form),
    onMutate: () => setFieldProblem(undefined),
    onError(error, form) {
      const problem = problemOf(error);
      const name = problem.field?.split('.').at(-1);
      const input = name && form.elements.namedItem(name);
      if (!(input instanceof HTMLElement)) return;
      setFieldProblem({ field: name, message: problem.message.replace(`${problem.field}: `, '') });
      input.focus();
    },
  });
  return (
    // Without `post`, sending before the script has loaded would put a password in the address.
    <form
      method="post"
      className="grid content-start gap-4"
      onChange={(event) => onChange?.(valuesOf(event.currentTarget))}
      onSubmit={(event) => {
        event.preventDefault();
        if (!sending.isPending) sending.mutate(event.currentTarget);
      }}
    >
      <FieldProblem value={fieldProblem}>{children}</FieldProblem>
      {!fieldProblem && <ProblemText error={sending.error} />}
      <div className="flex items-center gap-3">
        <Button
          type="submit"
          tone={tone}
          aria-busy={sending.isPending}
          className={clsx('aria-busy:opacity-70', wide && 'grow')}
        >
          {submit}
        </Button>
        {done && (
          <span role="status" className="text-good">
            {sending.isSuccess && done}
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
  const error = problem?.field === name ? problem.message : undefined;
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

export function Field({ name, label, hint, ...input }: FieldProps & ComponentProps<'input'>): ReactNode {
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => <input className={CONTROL} {...controlProps} {...input} />}
    </FieldLayout>
  );
}

export function TextArea({
  name,
  label,
  hint,
  ...input
}: FieldProps & ComponentProps<'textarea'>): ReactNode {
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => (
        <textarea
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
  return (
    <FieldLayout {...{ name, label, hint }}>
      {(controlProps) => (
        <select className={CONTROL} {...controlProps} {...select}>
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
  return (
    <label className="flex items-start gap-2">
      <input type="checkbox" className="mt-0.5 size-4 shrink-0 accent-accent" {...input} />
      <span>
        {label}
        {hint && <span className="block text-xs text-muted">{hint}</span>}
      </span>
    </label>
  );
}
