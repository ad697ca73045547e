export { Sharing as default } from './sharing';

export const metadata = { title: 'Sharing' };
