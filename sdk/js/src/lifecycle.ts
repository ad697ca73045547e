import type { Hook, Options, Tessera } from './types';

const ECHO_MS = 1000;

/** Turns what `Linking` and `AppState` say into calls. */
export function watchApp(
  { Linking, AppState, device }: Options,
  tessera: Tessera,
  report: (problem: unknown) => void,
): void {
  const readLaunchUrl = (): void => {
    Linking?.getInitialURL().then((url) => tessera.handleUrl(url ?? '', 'launch'), report);
  };
  Linking?.addEventListener('url', ({ url }) => tessera.handleUrl(url, 'event'));

  // On Android, JavaScript outlives its activity, and a tap may launch the next one with no event.
  const relaunches = device.platform === 'android' && AppState;
  if (!relaunches) readLaunchUrl();

  // iOS is `inactive` under Control Centre or a system prompt. Coming back from that is no open.
  let away = true;
  const onState = (state: string | null | undefined): void => {
    if (state === 'background') {
      away = true;
      void tessera.flush();
    } else if (state === 'active' && away) {
      away = false;
      if (relaunches) readLaunchUrl();
      void tessera.open();
    }
  };
  AppState?.addEventListener('change', onState);
  onState(AppState?.currentState);
}

/** Tells when a URL is one that another hook has just delivered. The same hook twice is two taps. */
export function createEchoCheck(): (url: string, hook: Hook) => boolean {
  let last = { url: '', at: 0, hooks: new Set<Hook>() };
  return (url, hook) => {
    const at = Date.now();
    const isEcho = url === last.url && Math.abs(at - last.at) <= ECHO_MS && !last.hooks.has(hook);
    if (!isEcho) last = { url, at, hooks: new Set() };
    last.hooks.add(hook);
    return isEcho;
  };
}
