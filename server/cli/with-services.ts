import { type App, findApp } from '../apps/app';
import { openServices } from '../runtime/open-services';
import type { Services } from '../runtime/services';
import { readSettings } from '../runtime/settings';

/** Runs a command against the database, whether or not a server is using it too. */
export async function withServices(command: (services: Services) => Promise<void>): Promise<void> {
  const services = await openServices(readSettings(process.env));
  const interrupt = (): void => void services.close().finally(() => process.exit(130));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    await command(services);
  } finally {
    await services.close();
  }
}

export async function appWithId({ db }: Services, id: string): Promise<App> {
  const app = await findApp(db, id);
  if (!app) throw new Error(`There is no app with the id ${id}. The id is in the dashboard's address.`);
  return app;
}
