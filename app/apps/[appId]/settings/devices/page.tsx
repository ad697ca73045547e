export { Owners as default } from './owners';

export const metadata = { title: 'Export or erase' };
