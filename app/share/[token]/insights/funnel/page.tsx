export { default, metadata } from '@/app/apps/[appId]/insights/funnel/page';
