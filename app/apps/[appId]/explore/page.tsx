export { Explore as default } from './explore';

export const metadata = { title: 'Explore' };
