export { Devices as default } from './devices';

export const metadata = { title: 'Export or erase a device' };
