type Awaitable<T> = T | Promise<T>;

export type Config = Record<string, string | number | boolean | null | undefined>;

export interface Labels {
  /** The WidgetKit kind, control kind, attributes type or Android widget name. */
  kind: string;
  /** `widget` (the default), `live_activity`, `control`, `siri` or `shortcut`. */
  surface?: string;
  family?: string;
  /** The tapped area, by a name of your own. */
  region?: string;
  /** The widget's configuration. It can be personal, so give only the keys you need. */
  config?: Config;
  variant?: string;
  activityId?: string;
  widgetId?: string | number;
}

/** A link as the server lists it, or as `tessera links --format ts` writes it. */
export interface SignedLink {
  destination: string;
  kind: string;
  surface: string;
  region?: string | null;
  family?: string | null;
  variant?: string | null;
  config?: Record<string, string> | null;
  token: string;
}

export interface OpenedUrl {
  /** The URL without Tessera's parameter. */
  destination: string;
  /** Absent if the URL is not Tessera's. Only the server verifies them, so trust them as you would the URL. */
  labels?: Partial<Labels>;
}

/** How a URL reached the app: by `getInitialURL`, by the `url` event, or some other way. */
export type Hook = 'launch' | 'event' | 'other';

/** Has a `kind`, a `widgetName` from react-native-android-widget, or a `widgetType` from Voltra on Android. */
export interface InstalledWidget extends Partial<Pick<Labels, 'kind' | 'family' | 'config' | 'widgetId'>> {
  widgetName?: string;
  widgetType?: string;
  appWidgetId?: number;
}

/** May be a list of lists, since `getWidgetInfo` gives one for each name. */
export type WidgetList = readonly (InstalledWidget | readonly InstalledWidget[])[];

/** Leave out a list that could not be read: `[]` says that all were removed. */
export interface Installed {
  widgets?: WidgetList;
  controls?: WidgetList;
}

export interface PushToken {
  /** In lower-case hex. */
  pushToken: string;
  /** The APNs environment that the app is signed for. */
  pushEnvironment: 'sandbox' | 'production';
}

/** Give a token that arrives or changes after the start with the state `updated`. */
export interface ActivityChange extends Partial<PushToken> {
  kind: string;
  activityId: string;
  state: 'pending' | 'started' | 'updated' | 'stale' | 'ended' | 'dismissed';
  /** Your own name for what the activity is about, such as an order's id. Pushes can be sent to it. */
  reference?: string | number;
}

/** An event, as `onEvent` hands it over. It holds no URL and no push token. */
export interface RecordedEvent {
  /** `tap`, `action`, `snapshot`, `activity`, `open`, `refresh` or `goal`. */
  type: string;
  /** Its labels and other fields as flat text, such as `kind`, `config.list` and `name`. */
  properties: Record<string, string>;
}

export interface Device {
  /** `Platform.OS`. */
  platform: string;
  /** On Android, a number is taken for the API level, as `Platform.Version` gives it. */
  osVersion?: string | number | null;
  appVersion?: string | null;
  country?: string | null;
  /** Debug devices are reported apart from real ones. By default `__DEV__`. */
  debug?: boolean;
}

/** The part of AsyncStorage that is used. `getItem` must throw if it cannot read. */
export interface KeyValueStorage {
  getItem(key: string): Awaitable<string | null | undefined>;
  setItem(key: string, value: string): unknown;
}

/** The part of @bacons/apple-targets' `ExtensionStorage` that is used. No value removes the key. */
export interface AppGroup {
  get(key: string): string | null | undefined;
  set(key: string, value?: string): void;
}

export interface Options {
  /** The address of your Tessera server. */
  url: string;
  sdkKey: string;
  storage: KeyValueStorage;
  device: Device;
  /** With it, taps are recorded. */
  Linking?: {
    getInitialURL(): Promise<string | null | undefined>;
    addEventListener(type: 'url', listener: (event: { url: string }) => void): unknown;
  };
  /** With it, `open` is called on each foreground. */
  AppState?: {
    currentState: string | null | undefined;
    addEventListener(type: 'change', listener: (state: string) => void): unknown;
  };
  /** Reads the installed widgets, for `open`. */
  widgets?: () => Awaitable<WidgetList | undefined>;
  /** Used until the server's list has been fetched. */
  links?: readonly SignedLink[];
  /** Anything that is new for each install, such as the time of it. Storage with another is a restored backup. */
  installId?: string;
  /** Called when the fetched links have changed, so that the app can redraw its widgets. */
  onLinksChanged?: () => void;
  /** Makes one device of this app and its Swift extensions. */
  appGroup?: AppGroup;
  /** Hears of each event as it is recorded, for the analytics tool that you already have. */
  onEvent?: (event: RecordedEvent) => void;
  /** Hears of refused events and of failures. By default, debug builds warn on the console. */
  onProblem?: (message: string) => void;
}

/** Recording never throws, and only `open`, `flush` and an install's first `link` wait on the network. */
export interface Tessera {
  /** What is recorded before this call is kept. */
  configure(options: Options): void;
  /** The URL for a widget or Live Activity to open: signed if a link covers it, and otherwise unsigned. */
  link(destination: string, labels: Labels): Promise<string>;
  /** Records a tap if the URL is Tessera's. Not needed when `Linking` is given. */
  handleUrl(url: string, hook?: Hook): OpenedUrl;
  /** Records a tap that came with no URL. */
  tap(labels: Labels): void;
  /** Records an open and the installed widgets, fetches the links, and uploads. */
  open(): Promise<void>;
  /** Asks `widgets` what is installed, and records it as `snapshot` does. For a task that runs without the app. */
  checkWidgets(): Promise<void>;
  /** Records what is installed, if that has changed or a day has passed. */
  snapshot(installed: Installed): void;
  action(name: string, labels?: Partial<Labels> & { success?: boolean }): void;
  activity(change: ActivityChange): void;
  /** Reports the token that starts activities of this attributes type, if it has changed. */
  pushToStart(token: PushToken & { kind: string }): void;
  /** The day's first refresh with these labels is sent at once. Later ones are tallied, and cost no request. */
  refresh(labels: Labels): void;
  goal(name: string, value?: number): void;
  /** The shipped arm, or else this device's, as in the other SDKs. The first arm while the id is unknown. */
  variant<Arm>(experiment: string, arms: readonly [Arm, ...Arm[]]): Promise<Arm>;
  /** Saves and uploads the queue, unless it is backing off. True if nothing is left but today's tallies. */
  flush(): Promise<boolean>;
  /** Undefined while the storage cannot be read. */
  deviceId(): Promise<string | undefined>;
  /** While opted out, nothing is kept, recorded or requested. */
  setOptOut(optedOut: boolean): Promise<void>;
  /** Discards the queue and becomes a new device. */
  reset(): Promise<void>;
}
