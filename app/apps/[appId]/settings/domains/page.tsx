export { Domains as default } from './domains';

export const metadata = { title: 'Link domains' };
