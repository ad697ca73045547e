// The overview's exact answers, from raw rows alone. It shares no counting code with Tessera.
import type { Fragment, Sql } from 'postgres';
import type { Row } from '@/server/reports/report';

export interface Question {
  appId: number;
  from: string;
  to: string;
  by: string[];
  filters: [dimension: string, value: string][];
}

/** A row of the answer, or with `total` the totals. */
export type PlainRow = Row & { total: number };

const DEVICE_LABELS = ['platform', 'osVersion', 'appVersion', 'country'];

export class PlainSql {
  constructor(
    private readonly sql: Sql,
    private readonly question: Question,
  ) {}

  /** One statement for each family of metrics. Rows with the same labels belong together. */
  async answer(metrics: string[]): Promise<PlainRow[]> {
    const statements = [
      metrics.includes('taps') && this.taps(metrics.includes('tapDevices')),
      metrics.includes('activeDevices') && this.activeDevices(),
      metrics.includes('activityTapRate') && this.activities(),
      metrics.includes('installedDevices') && (this.question.by.includes('day') ? this.installsByDay() : this.installs()),
    ];
    const rows: PlainRow[] = [];
    for (const statement of statements) if (statement) rows.push(...(await this.sql<PlainRow[]>`${statement}`));
    return rows;
  }

  private taps(withDevices: boolean): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(*)::int as taps ${withDevices ? sql`, count(distinct device)::int as "tapDevices"` : sql``}`,
      sql`select device, ${this.columns()} from ${this.labelled()}
        where type = 'tap' and l.labels ->> 'signature' in ('valid', 'unsigned') and ${this.inRange()} and ${this.matches()}`,
    );
  }

  private activeDevices(): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(distinct device)::int as "activeDevices"`,
      sql`select device, ${this.columns()} from ${this.labelled()} where type = 'open' and ${this.inRange()}`,
    );
  }

  private activities(): Fragment {
    const { sql, question } = this;
    return this.grouped(
      sql`count(*)::int as "activitiesStarted", count(*) filter (where tapped) / nullif(count(*), 0)::float8 as "activityTapRate"`,
      sql`select tapped, ${this.columns()} from (
          select min(at) as at, (array_agg(device_labels order by at, id))[1] as device_labels,
            (array_agg(l.labels ->> 'kind' order by type <> 'activity', at, id))[1] as kind,
            bool_or(l.labels ->> 'signature' in ('valid', 'unsigned')) as tapped
          from ${this.labelled()}
          where activity_id is not null and l.labels ->> 'state' is distinct from 'pending'
          group by device, activity_id
        ) as e
        left join label_sets as d on d.app_id = ${question.appId} and d.number = e.device_labels,
        lateral (select jsonb_build_object('kind', kind, 'surface', 'live_activity') as labels) as l
        where ${this.inRange()} and ${this.matches()}`,
    );
  }

  private installs(): Fragment {
    const { sql, question } = this;
    return this.grouped(
      sql`count(distinct device)::int as "installedDevices"`,
      sql`select device, ${this.columns()}
        from (select distinct on (device, surface) * from (${this.lists()}) as kept order by device, surface, at desc, id desc) as e
        left join label_sets as d on d.app_id = ${question.appId} and d.number = e.device_labels,
        lateral (${this.entries()}) as l
        where ${this.matches()} and device in (
          select device from events
          where app_id = ${question.appId} and at >= ${question.to}::date - 29 and at < ${question.to}::date + 1
        )`,
    );
  }

  private installsByDay(): Fragment {
    const { sql, question } = this;
    const { appId, from, to } = question;
    const daily = sql`
      with seen as (select distinct device, at::date as day from events where app_id = ${appId} and at < ${to}::date + 1),
      starts as (select *, day - lag(day) over (partition by device order by day) > 30 as woke from seen),
      runs as (select *, count(*) filter (where woke) over (partition by device order by day) as run from starts),
      live as (select device, min(day) as first, max(day) + 29 as last from runs group by device, run),
      spans as (
        select *, at::date as first, lead(at::date) over (partition by device, surface order by at, id) - 1 as last
        from (${this.lists()}) as kept
      ),
      judged as (
        select device, first, last, exists (select from (${this.entries()}) as l where ${this.matches()}) as installed
        from spans as e left join label_sets as d on d.app_id = ${appId} and d.number = e.device_labels
        where (last is null or last >= first) and ${this.matches((name) => DEVICE_LABELS.includes(name))}
      ),
      held as (
        select device, day, bool_or(installed) as installed
        from judged join live using (device),
          generate_series(greatest(judged.first, live.first) - ${from}::date, least(judged.last, live.last, ${to}::date) - ${from}::date) as day
        group by device, day
      )
      select (${from}::date + day)::text as day, count(*) filter (where installed)::int as "installedDevices",
        count(*) filter (where installed) / count(*)::float8 as "adoptionRate"
      from held where day >= 0 group by 1`;
    return sql`with daily as (${daily}) select *, 0 as total from daily union all select *, 1 from daily where day = ${to}`;
  }

  /** Each list of widgets or controls, but for an empty one that was contradicted within ten minutes. */
  private lists(): Fragment {
    const { sql, question } = this;
    return sql`
      select device, at, id, surface, name, labels, device_labels from (
        select *, bool_or(filled) over earlier as was_filled, min(at) filter (where filled) over later as next_filled
        from (
          select device, at, id, surface, name, e.labels, device_labels, l.labels -> name <> '[]' as filled
          from ${this.labelled()}, (values ('widgets', 'widget'), ('controls', 'control')) as list (name, surface)
          where type = 'snapshot' and l.labels ? name
        ) as sent
        window earlier as (partition by device, surface order by at, id), later as (partition by device, surface order by at desc, id desc)
      ) as lists
      where at < ${question.to}::date + 1 and (filled or not was_filled or (next_filled <= at + interval '10 minutes') is not true)`;
  }

  private entries(): Fragment {
    return this.sql`
      select entry || jsonb_build_object('surface', e.surface) as labels
      from label_sets as s, jsonb_array_elements(s.labels -> e.name) as entry
      where s.app_id = ${this.question.appId} and s.number = e.labels`;
  }

  /** Postgres drops whichever join a statement does not use. */
  private labelled(): Fragment {
    const { appId } = this.question;
    return this.sql`
      (select * from events where app_id = ${appId}) as e
      left join label_sets as l on l.app_id = ${appId} and l.number = e.labels
      left join label_sets as d on d.app_id = ${appId} and d.number = e.device_labels`;
  }

  private grouped(aggregates: Fragment, rows: Fragment): Fragment {
    const { sql, question } = this;
    const keys = sql`,`.join(question.by.map((name) => sql`${sql(name)}`));
    const shown = sql`,`.join(question.by.map((name) => sql`${sql(name)}::text`));
    return sql`select ${shown}, grouping(${keys}) as total, ${aggregates} from (${rows}) as facts group by grouping sets ((${keys}), ())`;
  }

  private columns(): Fragment {
    const { sql, question } = this;
    return sql`${sql`,`.join(question.by.map((name) => sql`${this.label(name)} as ${sql(name)}`))}`;
  }

  private label(name: string): Fragment {
    const { sql } = this;
    if (name === 'day') return sql`at::date`;
    if (name.startsWith('config.')) return sql`(l.labels ->> 'config')::jsonb ->> ${name.slice('config.'.length)}::text`;
    return DEVICE_LABELS.includes(name) ? sql`d.labels ->> ${name}::text` : sql`l.labels ->> ${name}::text`;
  }

  private matches(applies: (name: string) => boolean = () => true): Fragment {
    const { sql, question } = this;
    const conditions = question.filters.filter(([name]) => applies(name)).map(([name, value]) => sql`${this.label(name)} = ${value}`);
    return sql`${sql`and`.join([sql`true`, ...conditions])}`;
  }

  private inRange(): Fragment {
    return this.sql`at >= ${this.question.from}::date and at < ${this.question.to}::date + 1`;
  }
}
