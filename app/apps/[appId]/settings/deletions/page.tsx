export { Deletions as default } from './deletions';

export const metadata = { title: 'Delete events' };
