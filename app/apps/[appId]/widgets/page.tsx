export { Widgets as default } from './widgets';

export const metadata = { title: 'Widgets' };
