import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '@/server/analytics/reports/report';
import type { BenchApp, FilledApp } from './data/apps';
import type { Running } from './processes';

/** One app on one running Tessera. */
export class Client<App extends BenchApp = FilledApp> {
  constructor(
    readonly server: Running,
    readonly app: App,
  ) {}

  /** The body of a GET below the app's path, unless it starts with `/api/`. */
  open(path: string): Promise<NodeJS.ReadableStream> {
    const headers = { authorization: `Bearer ${this.app.apiKey}` };
    const base = path.startsWith('/api/') ? '' : `/api/v1/apps/${this.app.id}`;
    return new Promise((resolve, reject) => {
      get(this.server.url + base + path, { headers }, (response) => {
        if (response.statusCode === 200) resolve(response);
        else void text(response).then((body) => reject(new Error(`${path}: ${body}`)));
      }).on('error', reject);
    });
  }

  async json<T>(path: string): Promise<T> {
    return JSON.parse(await text(await this.open(path))) as T;
  }

  report(query: string): Promise<Report> {
    return this.json(`/report?${query}`);
  }

  async send(body: object): Promise<void> {
    const headers = { authorization: `Bearer ${this.app.sdkKey}` };
    const response = await fetch(`${this.server.url}/api/v1/events`, {
      method: 'POST',
      headers,
      body: JSON.stringify(body),
    });
    const answer = await response.text();
    if (!response.ok) throw new Error(answer);
  }

  /** Waits until reports show every acknowledged event. */
  async settle(): Promise<void> {
    while ((await this.report('metrics=goals')).meta.pendingEvents > 0) await sleep(25);
  }
}
