import { expect } from 'vitest';
import { type AppClient, newApp, type Params, queryString, type TestServer } from '../support';
import { LINKS, type Visit, withTokens } from './arbitraries';
import type { Settings } from './metrics';
import { type Deletion, Model, type Query, type Row, type Selection } from './model';

const REQUESTS_AT_ONCE = 16;
const EXPORTED_LABELS = [
  'kind',
  'surface',
  'family',
  'region',
  'variant',
  'link',
  'signature',
  'name',
  'destination',
];

/** A real app and the model, given the same things and asked the same questions. */
export class Twin {
  private constructor(
    readonly app: AppClient,
    readonly model: Model,
  ) {}

  /** The last of the links is revoked. */
  static async create(
    timezone: string,
    options: { server?: TestServer; teamId?: string } = {},
  ): Promise<Twin> {
    const app = await newApp({ timezone, ...options });
    const model = new Model(app.appId, { timezone, requireSignatures: false });
    for (const link of LINKS) {
      const { id, token } = await app.issueLink({ destination: link.destination, ...link.labels });
      const revoked = link === LINKS.at(-1);
      if (revoked) expect((await app.api('DELETE', `/links/${id}`)).status).toBe(204);
      model.links.push({ ...link, id, token, revoked });
    }
    return new Twin(app, model);
  }

  /** Sends the requests side by side. Each new event must be accepted exactly once. */
  async send(visits: Visit[]): Promise<void> {
    const waiting = [...visits];
    let [accepted, fresh] = [0, 0];
    const work = async () => {
      for (let visit; (visit = waiting.shift());) {
        const events = visit.events.map((event) => withTokens(event, this.model.links));
        fresh += this.model.receive(visit.device, events);
        const answer = await this.app.send(visit.device, events);
        expect(answer.rejected).toEqual([]);
        accepted += answer.accepted;
      }
    };
    await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, work));
    expect(accepted).toBe(fresh);
  }

  async erase(deviceId: string): Promise<void> {
    expect((await this.app.api('DELETE', `/devices/${deviceId}`)).status).toBe(202);
    this.model.erase(deviceId);
  }

  /** The dry run, the deletion and the model must agree on the count, which is returned. */
  async delete(asked: Deletion): Promise<number> {
    const deletion = this.withLinkIds(asked);
    const body = { events: this.model.delete(deletion) };
    const message = JSON.stringify(deletion);
    const counted = await this.app.api('POST', '/deletions', { ...deletion, dryRun: true });
    expect(counted, message).toMatchObject({ status: 200, body });
    expect(await this.app.api('POST', '/deletions', deletion), message).toMatchObject({ status: 202, body });
    return body.events;
  }

  async update(changes: Partial<Settings>): Promise<void> {
    await this.app.update(changes);
    Object.assign(this.model.settings, changes);
  }

  /** The server and the model must agree, and with `raw` also what is derived anew. Returns the model's report. */
  async compare(asked: Query, stage: string, { raw: withRaw = false } = {}) {
    const query = this.withLinkIds(asked);
    const params = reportParams(query);
    const expected = this.model.report(query);
    const message = `${stage}, in ${this.model.settings.timezone}: ${JSON.stringify(params)}`;
    const stored = await this.app.report(params);
    expectSame(stored, expected, params.by, message);
    if (!withRaw) return expected;

    const raw = await this.app.report({ ...params, source: 'raw' });
    expect(raw.meta.source).toBe('raw');
    expect(raw.rows, `From raw events ${message}`).toEqual(stored.rows);
    expect(raw.totals, `From raw events ${message}`).toEqual(stored.totals);
    return expected;
  }

  /** The same for the report of a team, whose apps are these. */
  async compareTeam(asked: Query, team: Twin[]) {
    const query = this.withLinkIds(asked);
    const params = reportParams(query);
    const expected = this.model.report(
      query,
      team.map(({ model }) => model),
    );
    const { body } = await this.app.api('GET', `/api/v1/report?${queryString(params)}`);
    expectSame(body, expected, params.by, JSON.stringify(params));
    return expected;
  }

  /** Returns how many devices were exposed. */
  async compareExperiment(range: Selection, kind: string, goal?: string): Promise<number> {
    const { variants } = await this.insight('experiment', { ...paramsOf(range), kind, goal });
    const found = variants.map(({ variant, converted, exposed }) => [variant, `${converted}/${exposed}`]);
    expect(Object.fromEntries(found), JSON.stringify([range, kind, goal])).toEqual(
      this.model.experiment(range, kind, goal),
    );
    return variants.reduce((sum, { exposed }) => sum + exposed, 0);
  }

  /** Returns how many goals were credited. */
  async compareCredits(range: Selection, window: number): Promise<number> {
    const { rows, totals } = await this.insight('goals', { ...paramsOf(range), window });
    const found = rows.map(({ kind, region, surface, goals }) => [[kind, region, surface].join(), goals]);
    expect(Object.fromEntries(found), JSON.stringify([range, window])).toEqual(
      this.model.credits(range, window),
    );
    return totals.goals;
  }

  async compareExport(asked: Selection, stage: string): Promise<void> {
    const selection = this.withLinkIds(asked);
    const lineOf = ({ id, type, deviceId }: Record<string, unknown>, at: number, labels: Row) =>
      [id, type, at, deviceId, ...EXPORTED_LABELS.map((name) => labels[name])].join();
    const exported = await this.app.exportEvents(paramsOf(selection));
    expect(
      exported.map((event) => lineOf(event, Date.parse(event.at), event)),
      `Export ${stage}: ${JSON.stringify(selection)}`,
    ).toEqual(this.model.exported(selection).map((event) => lineOf(event, event.at, event.labels)));
  }

  private async insight(name: string, params: Params) {
    await this.app.settle();
    const { status, body } = await this.app.api('GET', `/insights/${name}?${queryString(params)}`);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  }

  private withLinkIds<T extends Selection>(selection: T): T {
    const link = selection.filters?.link?.map((index) => index && this.model.links[Number(index)].id);
    return link ? { ...selection, filters: { ...selection.filters, link } } : selection;
  }
}

const paramsOf = ({ from, to, debug, filters }: Selection): Params => ({ from, to, debug, ...filters });

function reportParams(query: Query) {
  const by = [...(query.unit ? [query.unit] : []), ...(query.splits ?? [])];
  return { ...paramsOf(query), metrics: query.metrics, by, limit: 100_000 };
}

function expectSame(found, expected: { rows: Row[]; totals: Row }, by: string[], message: string): void {
  const keyed = (rows: Row[]) =>
    Object.fromEntries(rows.map((row) => [JSON.stringify(by.map((name) => row[name])), row]));
  expect(keyed(found.rows), message).toEqual(keyed(expected.rows));
  expect(found.rows, message).toHaveLength(expected.rows.length);
  expect(found.totals, message).toEqual(expected.totals);
}
