// The native SDKs fetch links after each open, and tell nobody. Building a link again shows whether it has changed.
import { AppState } from 'react-native';
import { bridgeLabels } from './labels';
import { call } from './native';
import type { Labels, Subscription } from './types';

const MAX_REMEMBERED = 100;
/** From an open until its fetch has surely ended. */
const CHECKS_IN_SECONDS = [0.5, 1, 2, 4, 8, 16, 32, 64];

/** By the arguments of the latest links, the URL that the app was given. */
const given = new Map<string, string>();
const listeners = new Set<() => void>();
let timers: ReturnType<typeof setTimeout>[] = [];
let appState: Subscription | undefined;

export function link(destination: string, labels: Labels): string {
  const values = { destination, labels: bridgeLabels(labels) };
  const url = call('link', values);
  if (typeof url !== 'string') return destination;
  // An earlier URL stays, since another widget may still show it.
  const key = JSON.stringify(values);
  const earliest = given.get(key) ?? url;
  given.delete(key);
  given.set(key, earliest);
  for (const old of [...given.keys()].slice(0, -MAX_REMEMBERED)) given.delete(old);
  return url;
}

export function onLinksChanged(redraw: () => void): Subscription {
  const listener = (): void => redraw();
  listeners.add(listener);
  appState ??= AppState.addEventListener('change', (state) => {
    if (state === 'active') planChecks();
  });
  planChecks();
  return { remove: () => void listeners.delete(listener) };
}

function planChecks(): void {
  timers.forEach(clearTimeout);
  timers = CHECKS_IN_SECONDS.map((seconds) => setTimeout(check, seconds * 1000));
}

function check(): void {
  if (listeners.size === 0) return;
  let hasChanged = false;
  for (const [key, before] of given) {
    const url = call('link', JSON.parse(key) as object);
    if (typeof url !== 'string' || url === before) continue;
    given.set(key, url);
    hasChanged = true;
  }
  if (hasChanged) for (const listener of [...listeners]) listener();
}
