export { Activities as default } from './activities';

export const metadata = { title: 'Live Activities' };
