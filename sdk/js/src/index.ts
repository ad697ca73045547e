export { markUrl, readUrl } from './links';
export { memoryStorage } from './store';
export { createTessera, tessera } from './tessera';
export type * from './types';
