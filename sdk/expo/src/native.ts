import { requireOptionalNativeModule } from 'expo';
import type { RecordedEvent, Subscription } from './types';

interface NativeModule {
  settings(): string | null;
  call(name: string, json: string): string;
  flush(): Promise<boolean>;
  addListener(name: 'onEvent', listener: (event: RecordedEvent) => void): Subscription;
}

interface Settings {
  kinds?: Record<string, string>;
  awaitsAdoption?: boolean;
}

export function warn(problem: string): void {
  if (__DEV__) console.warn(`Tessera: ${problem}`);
}

const linked = requireOptionalNativeModule<NativeModule>('Tessera');
const written = linked?.settings();

if (!linked) warn('This build lacks the native module, so nothing is recorded. Make a development build.');
else if (!written)
  warn('Not configured, so nothing is recorded. Add tessera-expo to the plugins in app.json, and rebuild.');

/** Null in Expo Go, on the web, and without the config plugin. */
export const native = written ? linked : null;

export const settings = JSON.parse(written || '{}') as Settings;

/** Calls `TesseraBridge`. It gives undefined on failure, since analytics must not break the app. */
export function call(name: string, values: object = {}): unknown {
  try {
    return native ? JSON.parse(native.call(name, JSON.stringify(values))) : undefined;
  } catch (error) {
    warn(`${name} failed. ${String(error)}`);
    return undefined;
  }
}
