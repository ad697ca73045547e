import type { ReactNode } from 'react';
import { SelectField, type Values } from '@/components/ui/form';
import type { TeamRole } from '@/server/accounts/teams/teams';

const ROLES: [TeamRole, string][] = [
  ['viewer', 'Viewer: reads reports, links and events'],
  ['admin', 'Admin: also changes apps, keys and members'],
  ['owner', 'Owner: also makes owners, and deletes the team'],
];

interface RoleFieldProps {
  chooser: TeamRole;
  current?: TeamRole;
  onChange?: (role: TeamRole) => void;
}

export function RoleField({ chooser, current, onChange }: RoleFieldProps): ReactNode {
  return (
    <SelectField
      name="role"
      label="Role"
      defaultValue={current}
      onChange={(event) => onChange?.(event.target.value as TeamRole)}
      options={ROLES.filter(([role]) => role !== 'owner' || chooser === 'owner')}
    />
  );
}

export const roleIn = ({ text }: Values): TeamRole => text('role') as TeamRole;
