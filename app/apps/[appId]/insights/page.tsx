export { Retention as default } from './retention';

export const metadata = { title: 'Retention' };
