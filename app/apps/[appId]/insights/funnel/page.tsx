export { Funnel as default } from './funnel';

export const metadata = { title: 'Funnel' };
