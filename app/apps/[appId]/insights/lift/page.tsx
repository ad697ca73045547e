export { Lift as default } from './lift';

export const metadata = { title: 'Lift' };
