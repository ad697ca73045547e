// Amounts are added in their own currency and converted once, so that a sum does not depend on its order.
import type { App } from '@/server/model/app';
import { duck, join, type Sql } from '@/server/storage/duckdb/sql';
import type { Session } from '@/server/storage/duckdb/session';

type Rates = Pick<App, 'currency' | 'rates'>;

export interface RevenueMeta {
  /** The reporting one. */
  currency: string | null;
  /** The number of goals that revenue leaves out, by their currency. */
  unconverted: Record<string, number>;
}

function ratesOf({ currency, rates }: Rates): [code: string, rate: number][] {
  return currency === null ? [] : Object.entries({ ...rates, [currency]: 1 });
}

/** An aggregate over rows of `amount` and `currency`, in whole millionths of the reporting currency. */
export function revenueSum(app: Rates): Sql {
  const sumOf = (isIt: Sql): Sql => duck`coalesce(sum(amount) filter (${isIt}), 0)::double`;
  const converted = ratesOf(app).map(
    ([code, rate]) => duck`${sumOf(duck`currency = ${code}`)} * ${String(rate)}::double`,
  );
  return duck`round(${join([sumOf(duck`currency is null`), ...converted], duck`+`)})`;
}

/** Takes each app's goals as rows of `count` and `currency`. */
export async function revenueMeta(
  session: Session,
  apps: { app: Rates; goals: Sql }[],
): Promise<RevenueMeta> {
  const unconverted: Record<string, number> = {};
  for (const { app, goals } of apps) {
    const rows = await session.rows<{ currency: string; goals: number }>(duck`
      select currency, sum(count) as goals from ${goals}
      where currency not in (${['', ...ratesOf(app).map(([code]) => code)]}) group by currency order by currency`);
    for (const row of rows) unconverted[row.currency] = (unconverted[row.currency] ?? 0) + row.goals;
  }
  const [currency = null, ...others] = new Set(apps.map(({ app }) => app.currency));
  return { currency: others.length > 0 ? null : currency, unconverted };
}
