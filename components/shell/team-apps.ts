import type { TeamWithApps } from '@/server/accounts/teams/workspace';
import type { AppView } from '@/server/model/app';

export function realApps({ apps }: TeamWithApps): AppView[] {
  return apps.filter(({ simulated }) => !simulated);
}

export function hasSeveralApps(team: TeamWithApps): boolean {
  return realApps(team).length > 1;
}
