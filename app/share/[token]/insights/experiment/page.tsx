export { default, metadata } from '@/app/apps/[appId]/insights/experiment/page';
