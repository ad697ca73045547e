import type { ReactNode } from 'react';
import { land } from './ui/announcement';
import { Card } from './ui/card';
import { Confirm } from './ui/dialog';
import type { Values } from './ui/form';

interface DeleteCardProps {
  thing: string;
  name: string;
  lead: string;
  onDelete: (values: Values) => Promise<unknown>;
  /** The page to end on. */
  next?: string;
  /** What will go, in a `Counted`, and any further field. */
  children?: ReactNode;
}

/** Asks for the thing's name first, and ends on a page that says that it is gone. */
export function DeleteCard({
  thing,
  name,
  lead,
  onDelete,
  next = '/',
  children,
}: DeleteCardProps): ReactNode {
  const button = (
    <Confirm
      small
      action={`Delete ${thing}`}
      title={`Delete ${name}?`}
      typeToConfirm={name}
      onConfirm={(values) => onDelete(values).then(() => land(next, `${name} was deleted.`))}
    >
      <p>{lead}</p>
      {children}
    </Confirm>
  );
  return <Card title={`Delete this ${thing}`} lead={lead} aside={button} />;
}
