export interface Labels {
  kind?: string;
  /** `widget` unless given. Others are `live_activity`, `control`, `siri` and `shortcut`. */
  surface?: string;
  family?: string;
  region?: string;
  config?: Record<string, string | number | boolean>;
  variant?: string;
  activityId?: string;
  /** On Android, a link that has it needs no kind or family. */
  widgetId?: string | number;
}

/** `sandbox` if the app is signed with a development profile. */
export type PushEnvironment = 'sandbox' | 'production';

export type ActivityState = 'started' | 'updated' | 'stale' | 'ended' | 'dismissed';

export interface ActivityChange {
  kind: string;
  activityId: string;
  state: ActivityState;
  /** Your own name for what it shows, by which a push can address it. */
  reference?: string;
  pushToken?: string;
  pushEnvironment?: PushEnvironment;
}

export interface StartToken {
  /** The name of the activity's attributes type. */
  kind: string;
  pushToken: string;
  pushEnvironment: PushEnvironment;
}

/** It holds no URL and no push token. */
export interface RecordedEvent {
  type: string;
  properties: Record<string, string>;
}

export interface Subscription {
  remove(): void;
}

/** The storage that `tessera-sdk` was given, such as AsyncStorage. */
export interface OldStorage {
  getItem(key: string): Promise<string | null | undefined> | string | null | undefined;
  removeItem(key: string): unknown;
}

/** Nothing throws or rejects. A development build warns of problems on the console. */
export interface Tessera {
  /** The destination with the labels attached, signed if a known link covers it. It needs no network. */
  link(destination: string, labels: Labels): string;
  /** Calls `redraw` when a link that was built since the launch would now be another, as after the first fetch. */
  onLinksChanged(redraw: () => void): Subscription;
  /** Records that a button or a toggle was used. */
  action(name: string, labels?: Labels & { success?: boolean }): void;
  goal(name: string, value?: number): void;
  /** Records that a widget was redrawn. Most calls only add to a tally. */
  refresh(labels: Labels): void;
  /** Records a change of a Live Activity. Repeats are dropped. */
  activity(change: ActivityChange): void;
  pushToStart(token: StartToken): void;
  /** Reports the installed widgets now, if they changed. Each open does so too. */
  checkWidgets(): void;
  /** The shipped arm, or else this device's, which is null while `deviceId` is. */
  variant<Arm extends string>(experiment: string, arms: readonly Arm[]): Arm | null;
  /** Hears of each event. The first listener also gets the last 100 from before it listened. */
  onEvent(listener: (event: RecordedEvent) => void): Subscription;
  /** Sends what is queued, unless backing off. Tells whether the server answered for all of it. */
  flush(): Promise<boolean>;
  /** Null if Tessera is not configured, and while storage cannot be read. */
  deviceId(): string | null;
  isOptedOut(): boolean;
  setOptOut(isOptedOut: boolean): void;
  /** Discards unsent events and continues as a new device. */
  reset(): void;
  /** Takes over the id, opt-out and queue of `tessera-sdk`. If it gives false, the next launch tries again. */
  adopt(storage: OldStorage): Promise<boolean>;
}
