export { Goals as default } from './goals';

export const metadata = { title: 'Goals' };
