export { PushSettings as default } from './push-settings';

export const metadata = { title: 'Pushes' };
