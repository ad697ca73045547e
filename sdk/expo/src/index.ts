export { trackWidgetTask } from './adapters/android-widget';
export { trackExpoActivity, trackExpoWidgets } from './adapters/expo-widgets';
export { trackVoltra } from './adapters/voltra';
export { cleanUrl, redirectSystemPath } from './routing';
export { tessera } from './tessera';
export type * from './types';
