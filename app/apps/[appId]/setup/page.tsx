export { Setup as default } from './setup';

export const metadata = { title: 'Set-up' };
