import { parseJson } from '../../js/src/attempt';
import { call, settings, warn } from './native';
import type { OldStorage } from './types';

const FIELDS = ['deviceId', 'optedOut', 'queue'];
const REMINDER_MILLISECONDS = 10_000;

const reminder =
  __DEV__ && settings.awaitsAdoption
    ? setTimeout(
        () => warn('movesFromTesseraSdk is set, so a new install sends nothing until the app calls adopt.'),
        REMINDER_MILLISECONDS,
      )
    : undefined;

export async function adopt(storage: OldStorage): Promise<boolean> {
  clearTimeout(reminder);
  if (!settings.awaitsAdoption)
    warn('Set movesFromTesseraSdk in app.json, or events may be sent under a new id before adopt is called.');
  try {
    const [deviceId, isOptedOut, queue] = await Promise.all(
      FIELDS.map(async (field) => parseJson((await storage.getItem(`tessera:${field}`)) ?? '')),
    );
    // A damaged field must not cost the others, or hold back every later event.
    const found = {
      deviceId: typeof deviceId === 'string' && deviceId !== '' ? deviceId : undefined,
      isOptedOut: typeof isOptedOut === 'boolean' ? isOptedOut : undefined,
      queue: Array.isArray(queue) ? queue : undefined,
    };
    if (call('adopt', found) === undefined) return false;
    // Left in place, a backup would carry the id and the queue to a second phone.
    for (const field of FIELDS) await storage.removeItem(`tessera:${field}`);
    return true;
  } catch (error) {
    warn(`The storage of tessera-sdk failed. ${String(error)}`);
    return false;
  }
}
