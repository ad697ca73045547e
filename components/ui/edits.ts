// Which fields of a form were edited. The browser keeps the text, so none is lost while the script loads.
import { type RefObject, useLayoutEffect, useRef } from 'react';

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** What each control holds while it counts as untouched. */
const untouched = new WeakMap<Control, string>();

const isCheckbox = (control: Control): control is HTMLInputElement => control.type === 'checkbox';

function read(control: Control): string {
  return isCheckbox(control) ? String(control.checked) : control.value;
}

function write(control: Control, value: string): void {
  if (isCheckbox(control)) control.checked = value === 'true';
  else control.value = value;
}

/** Gives a control its stored value, and each newer one unless it has been edited. */
export function useStoredValue<Element extends Control>(
  stored: string | number | boolean | readonly string[] | undefined,
): RefObject<Element | null> {
  const ref = useRef<Element>(null);
  const value = stored?.toString();
  useLayoutEffect(() => {
    const control = ref.current;
    if (!control) return;
    if (value !== undefined && untouched.get(control) === read(control)) write(control, value);
    const first = control instanceof HTMLSelectElement ? control.options[0]?.value : undefined;
    untouched.set(control, value ?? first ?? '');
  }, [value]);
  return ref;
}

export function editedControls(form: HTMLFormElement): Control[] {
  const controls = [...form.elements] as Control[];
  return controls.filter((control) => untouched.has(control) && untouched.get(control) !== read(control));
}

/** Call it before sending. Its result, called after a success, makes what was sent count as untouched. */
export function rememberEdits(form: HTMLFormElement): () => void {
  const sent = editedControls(form).map((control) => [control, read(control)] as const);
  return () => {
    for (const [control, value] of sent) if (read(control) === value) untouched.set(control, value);
  };
}
