export { AppSettings as default } from './app-settings';

export const metadata = { title: 'Settings' };
