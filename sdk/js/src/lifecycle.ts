import type { Hook, Options, Tessera } from './types';

const ECHO_MS = 1000;
/** Android says `background` under a permission prompt too, so a shorter absence is no new visit there. */
const PROMPT_MS = 30_000;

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
  let leftAt: number | undefined = -Infinity;
  const onState = (state: string | null | undefined): void => {
    if (state === 'background') {
      leftAt ??= Date.now();
      void tessera.flush();
    } else if (state === 'active' && leftAt !== undefined) {
      if (relaunches) readLaunchUrl();
      if (!relaunches || Math.abs(Date.now() - leftAt) >= PROMPT_MS) void tessera.open();
      leftAt = undefined;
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
