export { Alerts as default } from './alerts';

export const metadata = { title: 'Alerts' };
