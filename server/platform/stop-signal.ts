export interface StopSignal {
  signal: AbortSignal;
  stopped: Promise<void>;
}

/** Takes over SIGTERM, Ctrl-C and a closed terminal, so that the caller can finish in good order. */
export function stopSignal(): StopSignal {
  const stopping = new AbortController();
  const stopped = new Promise<void>((resolve) => {
    const stop = (): void => {
      stopping.abort();
      resolve();
    };
    process.on('SIGTERM', stop).on('SIGINT', stop).on('SIGHUP', stop);
  });
  return { signal: stopping.signal, stopped };
}
