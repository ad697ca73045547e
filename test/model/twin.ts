import { expect } from 'vitest';
import { type AppClient, newApp, type Params, queryString, type TestServer } from '../support';
import { LINKS, type Visit, withTokens } from './arbitraries';
import { dateOf, DAY, HOUR } from './calendar';
import type { Settings } from './history';
import { type Insight, INSIGHTS, type Question } from './insights';
import { type Deletion, Model, type Query, type Row } from './model';
import type { Selection } from './selection';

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
  'experiment',
  'currency',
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
        const answer = await (visit.device
          ? this.app.send(visit.device, events)
          : this.app.sendFromBackend(events));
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

  async eraseUser(userId: string): Promise<void> {
    expect((await this.app.api('DELETE', `/users/${userId}`)).status).toBe(202);
    this.model.eraseUser(userId);
  }

  /** Lowers the retention so far that this is the first open day. The caller waits for the worker. */
  async closeBefore(day: string): Promise<void> {
    const today = dateOf(this.model.settings.timezone, Date.now() - HOUR);
    await this.app.update({ retentionDays: (Date.parse(today) - Date.parse(day)) / DAY });
    this.model.closeBefore(day);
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
    this.model.update(changes);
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

  /** Returns the model's answer. */
  async compareInsight<Name extends Insight>(name: Name, question: Question, stage: string) {
    const { filters, steps, ...rest } = question;
    const params = { ...rest, ...filters, steps: steps?.join() };
    const expected = INSIGHTS[name](this.model.history(question), question);
    const found = await this.app.insight(name, params);
    expect(comparable(found, expected), `${name} ${stage}: ${JSON.stringify(params)}`).toEqual(
      nearly(comparable(expected, expected)),
    );
    return expected as ReturnType<(typeof INSIGHTS)[Name]>;
  }

  async compareExport(asked: Selection, stage: string): Promise<void> {
    const selection = this.withLinkIds(asked);
    const lineOf = (
      { id, type, deviceId, userId, traits }: Record<string, unknown>,
      at: number,
      labels: Row,
    ) =>
      [
        id,
        type,
        at,
        deviceId,
        userId,
        Object.entries(traits ?? {}).sort(),
        ...EXPORTED_LABELS.map((name) => labels[name]),
      ].join();
    const exported = await this.app.exportEvents(paramsOf(selection));
    expect(
      exported.map((event) => lineOf(event, Date.parse(event.at), event)).sort(),
      `Export ${stage}: ${JSON.stringify(selection)}`,
    ).toEqual(
      this.model
        .exported(selection)
        .map((event) => lineOf(event, event.at, event.labels))
        .sort(),
    );
    const times = exported.map(({ at }) => Date.parse(at));
    expect(times).toEqual(times.toSorted((a, b) => a - b));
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

/** Revenue is a product of floats, whose last digits depend on when it is rounded. */
function nearly(value, name = '') {
  if (typeof value === 'number' && /revenue/i.test(name)) return expect.closeTo(value, 3);
  if (Array.isArray(value)) return value.map((each) => nearly(each));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, nearly(each, key)]));
}

/** The fields of an answer that the model's has too, with its rows sorted by their labels. */
function comparable(found, model, name = '') {
  if (typeof found !== 'object' || found === null || !model || name === 'unconverted') return found;
  if (!Array.isArray(found))
    return Object.fromEntries(
      Object.keys(model).map((key) => [key, comparable(found[key], model[key], key)]),
    );
  const rows = found.map((row) => comparable(row, model[0]));
  const labelsOf = (row) =>
    JSON.stringify(Object.values(row).filter((value) => value === null || typeof value === 'string'));
  return name === 'steps' ? rows : rows.sort((a, b) => labelsOf(a).localeCompare(labelsOf(b)));
}

function expectSame(found, expected: ReturnType<Model['report']>, by: string[], message: string): void {
  const keyed = (rows: Row[]) =>
    Object.fromEntries(rows.map((row) => [JSON.stringify(by.map((name) => row[name])), row]));
  expect(keyed(found.rows), message).toEqual(nearly(keyed(expected.rows)));
  expect(found.rows, message).toHaveLength(expected.rows.length);
  expect(found.totals, message).toEqual(nearly(expected.totals));
  expect(found.meta.unconverted, message).toEqual(expected.unconverted);
}
