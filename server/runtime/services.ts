import type { Connection } from '@/db/connect';
import type { ResolveTxt } from '../domains/proof';
import type { Ingest } from '../ingest/ingest';
import type { RateLimit } from '../ingest/rate-limit';
import type { Senders } from '../ingest/senders';
import type { Journal } from '../live/journal';
import type { Relay } from '../push/relay';
import type { ReportPool } from '../reports/report-pool';
import type { Folder } from '../rollups/folder';
import type { AddressReader } from './address';
import type { SendMail } from './mail';
import type { Outages } from './outages';
import type { Readiness } from './readiness';
import type { Settings } from './settings';
import type { Vault } from './vault';

/** The long-lived parts of one process. Functions take the few they need, with `Pick`. */
export interface Services extends Connection {
  settings: Settings;
  vault: Vault;
  outages: Outages;
  readiness: Readiness;
  senders: Senders;
  addressLimit: RateLimit;
  keyLimit: RateLimit;
  addressOf: AddressReader;
  /** Undefined without SMTP_URL. */
  sendMail: SendMail | undefined;
  resolveTxt: ResolveTxt;
  ingest: Ingest;
  journal: Journal;
  relay: Relay;
  folder: Folder;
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
