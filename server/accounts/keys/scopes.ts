export const SCOPES = {
  'reports:read': 'Read reports',
  'events:read': 'Export raw events',
  'events:write': 'Send goals, traits and exposures from your backend',
  'links:read': 'List links, link domains and signing keys',
  'links:write': 'Issue and revoke links, manage link domains, and rotate signing keys',
  'devices:erase': "Erase a device's or a user's data, and delete events",
  'pushes:write': 'Send Live Activity pushes, and read or report their outcomes',
  'apps:write': 'Create apps, and change their settings',
} as const;

export type Scope = keyof typeof SCOPES;

export const SCOPE_NAMES = Object.keys(SCOPES) as Scope[];
