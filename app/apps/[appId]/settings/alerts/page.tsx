export { AlertSettings as default } from './alert-settings';

export const metadata = { title: 'Alerts' };
