export { default, metadata } from '@/app/apps/[appId]/insights/alerts/page';
