// SQL for DuckDB. Text always travels as a parameter, so nothing that a user sent can become part of a statement.

/** A part that a statement reads. It is fetched into the cache before the statement runs. */
export interface PartKey {
  appId: number;
  id: string;
  bytes: number;
}

/** The items of a list are separated by commas. */
export type Value = Sql | PartKey | string | number | boolean | null | readonly Value[];

export class Sql {
  constructor(
    readonly texts: readonly string[],
    readonly values: readonly Value[] = [],
  ) {}
}

export function duck(texts: TemplateStringsArray, ...values: Value[]): Sql {
  return new Sql(texts.raw, values);
}

/** The name of a column or a table. */
export function name(identifier: string): Sql {
  if (!/^\w+$/.test(identifier)) throw new Error(`${identifier} is no plain name.`);
  return new Sql([`"${identifier}"`]);
}

export const names = (identifiers: readonly string[]): Sql[] => identifiers.map(name);

export function join(items: readonly Sql[], separator: Sql): Sql {
  return new Sql(
    Array<string>(Math.max(2 * items.length, 1)).fill(' '),
    items.flatMap((item, index) => (index > 0 ? [separator, item] : [item])),
  );
}

// Reading a statement takes DuckDB longer than running a small one, so these add nothing that is not needed.
const [TRUE, FALSE] = [duck`true`, duck`false`];

export function all(conditions: Sql[]): Sql {
  const some = conditions.filter((condition) => condition !== TRUE);
  return some.length === 0 ? TRUE : join(some, duck`and`);
}

export function any(conditions: Sql[]): Sql {
  return conditions.length > 1 ? duck`(${join(conditions, duck`or`)})` : (conditions[0] ?? FALSE);
}

/** A column that one of the queries lacks is null in its rows. */
export function union(queries: Sql[]): Sql {
  const wrapped = queries.map((query) => duck`(${query})`);
  return (wrapped.length === 1 && wrapped[0]) || duck`(${join(wrapped, duck`union all by name`)})`;
}

/** The numbers as rows, in one parameter however many they are. */
export function numbers(values: number[]): Sql {
  return duck`unnest(${`[${values.join()}]`}::bigint[])`;
}

export function isAmong(column: Sql, values: number[]): Sql {
  return duck`${column} in (select ${numbers(values)})`;
}

export interface Statement {
  text: string;
  parameters: (string | PartKey)[];
}

export function compile(query: Sql): Statement {
  const places = new Map<string | PartKey, number>();
  const write = (value: Value): string => {
    if (value instanceof Sql)
      return value.texts.reduce((text, next, index) => text + write(value.values[index - 1] ?? null) + next);
    if (isList(value)) return value.map(write).join(', ');
    if (typeof value === 'number') return value < 0 ? `(${value})` : String(value);
    if (value === null || typeof value === 'boolean') return String(value);
    if (!places.has(value)) places.set(value, places.size + 1);
    return `$${places.get(value)}`;
  };
  return { text: write(query), parameters: [...places.keys()] };
}

const isList = (value: Value): value is readonly Value[] => Array.isArray(value);
