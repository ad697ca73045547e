export { Kind as default } from './kind';

export const metadata = { title: 'Widget' };
