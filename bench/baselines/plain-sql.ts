// Reports' exact answers, from raw rows alone. It shares no counting code with Tessera.
import type { Fragment, Sql } from 'postgres';
import type { Row } from '@/server/analytics/reports/report';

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
      metrics.includes('opens') && this.opens(),
      metrics.includes('tapShare') && this.tapShare(),
      metrics.includes('goalValue') && this.goalValue(),
      metrics.includes('activityTapRate') && this.activities(),
      metrics.includes('installedDevices') &&
        (this.question.by.includes('day') ? this.installsByDay() : this.installs()),
    ];
    const rows: PlainRow[] = [];
    for (const statement of statements)
      if (statement) rows.push(...(await this.sql<PlainRow[]>`${statement}`));
    return rows;
  }

  private taps(withDevices: boolean): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(*)::int as taps ${withDevices ? sql`, count(distinct device)::int as "tapDevices"` : sql``}`,
      sql`select device, ${this.columns()} from ${this.labelled()}
        where ${this.isCountedTap()} and ${this.inRange()}`,
    );
  }

  private activeDevices(): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(distinct device)::int as "activeDevices"`,
      sql`select device, ${this.columns()} from ${this.labelled()} where type = 'open' and ${this.inRange()}`,
    );
  }

  private opens(): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(*)::int as opens`,
      sql`select ${this.columns()} from ${this.labelled()} where ${this.isOpen()} and ${this.inRange()}`,
    );
  }

  private tapShare(): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`count(*) filter (where type = 'tap') / nullif(count(*) filter (where type = 'open'), 0)::float8 as "tapShare"`,
      sql`select type, ${this.columns()} from ${this.labelled()}
        where (${this.isCountedTap()} or ${this.isOpen()}) and ${this.inRange()}`,
    );
  }

  private goalValue(): Fragment {
    const { sql } = this;
    return this.grouped(
      sql`sum(round(value::numeric, 6))::float8 as "goalValue"`,
      sql`select value, ${this.columns()} from ${this.labelled()} where type = 'goal' and ${this.inRange()}`,
    );
  }

  private isCountedTap(): Fragment {
    return this.sql`type = 'tap' and l.labels ->> 'signature' in ('valid', 'unsigned') and ${this.matches()}`;
  }

  private isOpen(): Fragment {
    return this.sql`type = 'open' and ${this.matches((name) => DEVICE_LABELS.includes(name))}`;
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
      with live as (
        select device, range_agg(daterange(day, day + 30)) as days
        from (select distinct device, at::date as day from events where app_id = ${appId}) as seen group by device
      ),
      spans as (
        select *, daterange(at::date, lead(at::date) over (partition by device, surface order by at, id)) as days
        from (${this.lists()}) as kept
      ),
      held as (
        select device, range_agg(days) as reporting,
          range_agg(days) filter (where exists (select from (${this.entries()}) as l where ${this.matches()})) as installed
        from spans as e left join label_sets as d on d.app_id = ${appId} and d.number = e.device_labels
        where ${this.matches((name) => DEVICE_LABELS.includes(name))}
        group by device
      ),
      runs as (
        select is_installed, run, count(*) as devices from held join live using (device),
          lateral (select true, unnest(installed * days) union all select false, unnest(reporting * days)) as r (is_installed, run)
        group by 1, 2
      )
      select (${from}::date + day)::text as day, (sum(devices) filter (where is_installed))::int as "installedDevices",
        sum(devices) filter (where is_installed)::float8 / sum(devices) filter (where not is_installed)::float8 as "adoptionRate"
      from generate_series(0, ${to}::date - ${from}::date) as day join runs on run @> ${from}::date + day
      group by 1`;
    return sql`with daily as (${daily}) select *, 0 as total from daily union all select *, 1 from daily where day = ${to}`;
  }

  /** Lists of widgets and of controls. An empty one from just after boot matters only if a day ends before the next. */
  private lists(): Fragment {
    const { sql, question } = this;
    const filled = sql`
      select from events as o join label_sets as s on s.app_id = o.app_id and s.number = o.labels
      where o.app_id = ${question.appId} and o.device = e.device and s.labels -> name <> '[]'`;
    return sql`
      select device, at, id, surface, name, e.labels, device_labels
      from ${this.labelled()}, (values ('widgets', 'widget'), ('controls', 'control')) as list (name, surface)
      where type = 'snapshot' and l.labels ? name and at < ${question.to}::date + 1 and (
        at::time < '23:50' or l.labels -> name <> '[]'
        or not exists (${filled} and o.at < e.at)
        or not exists (${filled} and o.at between e.at and e.at + interval '10 minutes')
      )`;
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
    if (name === 'destination') return sql`destination`;
    if (name.startsWith('config.'))
      return sql`(l.labels ->> 'config')::jsonb ->> ${name.slice('config.'.length)}::text`;
    return DEVICE_LABELS.includes(name) ? sql`d.labels ->> ${name}::text` : sql`l.labels ->> ${name}::text`;
  }

  private matches(applies: (name: string) => boolean = () => true): Fragment {
    const { sql, question } = this;
    const conditions = question.filters
      .filter(([name]) => applies(name))
      .map(([name, value]) => sql`${this.label(name)} = ${value}`);
    return sql`${sql`and`.join([sql`true`, ...conditions])}`;
  }

  private inRange(): Fragment {
    return this.sql`at >= ${this.question.from}::date and at < ${this.question.to}::date + 1`;
  }
}
