export { default } from '@/app/apps/[appId]/insights/layout';
