export { default, metadata } from '@/app/apps/[appId]/page';
