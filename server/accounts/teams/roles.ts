// The pages share these rules.
import type { TeamRole } from './teams';

const RANKS: Record<TeamRole, number> = { viewer: 0, admin: 1, owner: 2 };

export function isAtLeast(role: TeamRole, least: TeamRole): boolean {
  return RANKS[role] >= RANKS[least];
}

export function isActiveOwner({ role, disabled }: { role: TeamRole; disabled: boolean }): boolean {
  return role === 'owner' && !disabled;
}

/** An invitation lasts only while this holds of its sender, or they could use its link to get their old rights back. */
export function mayInvite(sender: TeamRole | undefined, role: TeamRole): boolean {
  return sender !== undefined && isAtLeast(sender, 'admin') && isAtLeast(sender, role);
}
