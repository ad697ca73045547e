import { Refusal } from '@/server/platform/refusal';

export const OWNER_TYPES = ['device', 'user'] as const;

/** A device or a user, whose data can be exported and erased. */
export interface Owner {
  type: (typeof OWNER_TYPES)[number];
  id: string;
}

export function noSuchOwner({ type }: Owner): Refusal {
  return new Refusal('not_found', `This app holds nothing on a ${type} with that id. Letter case matters.`);
}
