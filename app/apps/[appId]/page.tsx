export { Overview as default } from './overview';

export const metadata = { title: 'Overview' };
