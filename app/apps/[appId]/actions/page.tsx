export { Actions as default } from './actions';

export const metadata = { title: 'Actions' };
