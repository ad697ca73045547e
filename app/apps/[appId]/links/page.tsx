export { Links as default } from './links';

export const metadata = { title: 'Links' };
