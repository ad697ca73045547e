export { Live as default } from './live';

export const metadata = { title: 'Event log' };
