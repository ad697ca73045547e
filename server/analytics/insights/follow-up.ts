// For how many days an insight follows each user. The dashboard imports this, so it must import nothing.
export const DEFAULT_DAYS = { funnel: 7, other: 28 };
export const MAX_DAYS = 90;
export const LIFT_DAYS = [7, 14, 28] as const;
