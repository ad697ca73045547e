import { parseJson } from './attempt';
import { uuid } from './ids';
import type { AppGroup, Device, KeyValueStorage, SignedLink } from './types';

export interface Queued {
  /** As it was when the event was recorded, so that an update does not relabel older events. */
  device: Device;
  event: { id: string; type: string; at: number; count?: number };
  /** While more refreshes may join this event: the device, day and labels that they must have. */
  tally?: string;
}

export interface State {
  deviceId: string;
  optedOut: boolean;
  queue: Queued[];
  backOff: { failures: number; from: number; until: number } | null;
  fetched: {
    sdkKey: string;
    etag?: string | null;
    links: SignedLink[];
    shipped?: Record<string, unknown>;
  } | null;
  lastSnapshot: { hash: number; at: number } | null;
  /** The `installId` that the device's id was made under. */
  installId: string | null;
  /** By kind, the hash of the push-to-start token last reported, and of the device it was for. */
  startTokens: Record<string, number>;
  /** The hashes of the latest days and labels whose first refresh was queued. */
  firstRefreshes: number[];
}

export type Stored = State & { isQueueSaved: boolean };

export type Change = (state: State) => Partial<State> | undefined;

/** Applies and saves a change, in turn. Gives the state, or undefined while that cannot be read. */
export type Store = (change?: Change) => Promise<Stored | undefined>;

/** Each field has a key of its own, so that a damaged one costs no other. */
const EMPTY: State = {
  deviceId: '',
  optedOut: false,
  queue: [],
  backOff: null,
  fetched: null,
  lastSnapshot: null,
  installId: null,
  startTokens: {},
  firstRefreshes: [],
};
const FIELDS = Object.keys(EMPTY) as (keyof State)[];

// The Swift package reads and writes these too.
const SHARED_ID = 'tessera.deviceId';
const SHARED_OPT_OUT = 'tessera.optOut';

export const optOut = (optedOut: boolean): Partial<State> =>
  optedOut
    ? {
        optedOut,
        queue: EMPTY.queue,
        lastSnapshot: null,
        startTokens: EMPTY.startTokens,
        firstRefreshes: EMPTY.firstRefreshes,
      }
    : { optedOut };

/** Changes wait until the storage is known and readable: taking unreadable for empty would make a new device. */
export function createStore(
  places: () => { storage: KeyValueStorage; appGroup?: AppGroup; installId?: string } | undefined,
  report: (problem: unknown) => void,
): Store {
  const waiting: Change[] = [];
  let state: State | undefined;
  let saved: State | undefined;
  let turn = Promise.resolve<Stored | undefined>(undefined);

  async function catchUp(): Promise<Stored | undefined> {
    const { storage, appGroup, installId } = places() ?? {};
    if (!storage) return undefined;
    try {
      saved ??= await load(storage);
      state = adopt(state ?? onThisInstall(saved, installId), appGroup);
      for (const change of waiting.splice(0)) state = { ...state, ...change(state) };
      if (appGroup) share(state, appGroup);
      for (const field of FIELDS) {
        if (state[field] !== saved[field])
          await storage.setItem(`tessera:${field}`, JSON.stringify(state[field]));
        saved = { ...saved, [field]: state[field] };
      }
    } catch (error) {
      report(error);
    }
    return state && { ...state, isQueueSaved: state.queue === saved?.queue };
  }

  return (change) => {
    if (change) waiting.push(change);
    turn = turn.then(catchUp);
    return turn;
  };
}

async function load(storage: KeyValueStorage): Promise<State> {
  let state = EMPTY;
  for (const field of FIELDS) {
    const text = await storage.getItem(`tessera:${field}`);
    state = { ...state, [field]: parseJson(text ?? '') ?? EMPTY[field] };
  }
  return state;
}

/** Storage that was restored from another phone's backup gives only its opt-out. */
function onThisInstall(state: State, installId: string | null = state.installId): State {
  const isRestored = !!state.installId && state.installId !== installId;
  return { ...(isRestored ? EMPTY : state), optedOut: state.optedOut, installId };
}

/** Asked each time, since an extension may have started, reset or opted out meanwhile. */
function adopt(state: State, appGroup?: AppGroup): State {
  return {
    ...state,
    ...optOut(state.optedOut || appGroup?.get(SHARED_OPT_OUT) === '1'),
    deviceId: appGroup?.get(SHARED_ID) || state.deviceId || uuid(),
  };
}

function share({ deviceId, optedOut }: State, appGroup: AppGroup): void {
  if (appGroup.get(SHARED_ID) !== deviceId) appGroup.set(SHARED_ID, deviceId);
  if ((appGroup.get(SHARED_OPT_OUT) === '1') !== optedOut)
    appGroup.set(SHARED_OPT_OUT, optedOut ? '1' : undefined);
}

/** A storage that lasts as long as the program does, for tests and previews. */
export function memoryStorage(): KeyValueStorage {
  const items = new Map<string, string>();
  return { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) };
}
