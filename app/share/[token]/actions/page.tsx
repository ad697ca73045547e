export { default, metadata } from '@/app/apps/[appId]/actions/page';
