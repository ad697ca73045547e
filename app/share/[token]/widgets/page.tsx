export { default, metadata } from '@/app/apps/[appId]/widgets/page';
