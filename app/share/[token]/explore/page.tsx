export { default, metadata } from '@/app/apps/[appId]/explore/page';
