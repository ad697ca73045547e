import type { ReactNode } from 'react';
import { Card } from './ui/card';
import { Confirm } from './ui/dialog';
import { Field, type Values } from './ui/form';

/** Asks for the thing's name first, and leaves for the front page after. */
export function DeleteCard({
  thing,
  name,
  lead,
  onDelete,
}: Record<'thing' | 'name' | 'lead', string> & { onDelete: () => Promise<void> }): ReactNode {
  async function confirm({ text }: Values): Promise<void> {
    if (text('name').trim().normalize() !== name) throw new Error('That is not what it is called.');
    await onDelete();
    location.assign('/');
  }
  const button = (
    <Confirm small action={`Delete ${thing}`} title={`Delete ${name}?`} onConfirm={confirm}>
      <p>{lead}</p>
      <Field name="name" label={`Type ${name} to confirm`} autoComplete="off" required />
    </Confirm>
  );
  return <Card title={`Delete this ${thing}`} lead={lead} aside={button} />;
}
