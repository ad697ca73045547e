export { default, metadata } from '@/app/apps/[appId]/widgets/kind/page';
