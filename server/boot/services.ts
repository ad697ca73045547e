import type { Connection } from '@/db/connect';
import type { ApiKey } from '@/server/accounts/keys/api-keys';
import type { ReportPool } from '@/server/analytics/report-pool';
import type { Ingest } from '@/server/ingest/ingest';
import type { Journal } from '@/server/ingest/live/journal';
import type { SenderCache } from '@/server/ingest/sender-cache';
import type { ResolveTxt } from '@/server/links/domains/proof';
import type { App } from '@/server/model/app';
import type { BatchedLookup } from '@/server/platform/batched-lookup';
import type { AddressReader } from '@/server/platform/client-address';
import type { SendMail } from '@/server/platform/mail';
import type { Outages } from '@/server/platform/outages';
import type { RateLimit } from '@/server/platform/rate-limit';
import type { Vault } from '@/server/platform/secrets/vault';
import type { Settings } from '@/server/platform/settings';
import type { PushQueue } from '@/server/push/push-queue';
import type { Relay } from '@/server/push/relay';
import type { Storage } from '@/server/storage/storage';
import type { Readiness } from './readiness';
import type { Turns } from './turns';

/** The long-lived parts of one process. A domain function names the few that it needs, and never this type. */
export interface Services extends Connection {
  turns: Turns;
  settings: Settings;
  vault: Vault;
  outages: Outages;
  readiness: Readiness;
  senders: SenderCache;
  apiKeys: BatchedLookup<ApiKey>;
  apps: BatchedLookup<App>;
  addressLimit: RateLimit;
  keyLimit: RateLimit;
  /** On test mails and test calls of a webhook. */
  testLimit: RateLimit;
  addressOf: AddressReader;
  /** Undefined without SMTP_URL. */
  sendMail: SendMail | undefined;
  resolveTxt: ResolveTxt;
  ingest: Ingest;
  journal: Journal;
  pushes: PushQueue;
  relay: Relay;
  storage: Storage;
  reports: ReportPool;
}

// Next bundles its own copy of this module, so the two meet on the global object.
const shared = globalThis as { tesseraServices?: Services };

export function shareWithPages(services: Services): void {
  shared.tesseraServices = services;
}

export function pageServices(): Services {
  if (!shared.tesseraServices) throw new Error('Pages are served by "tessera start", not by Next alone.');
  return shared.tesseraServices;
}
