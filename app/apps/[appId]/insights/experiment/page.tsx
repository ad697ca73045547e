export { Experiment as default } from './experiment';

export const metadata = { title: 'Experiments' };
