export { default, metadata } from '@/app/apps/[appId]/activities/page';
