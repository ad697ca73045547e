import type { Schema } from '@/server/api/openapi/types';
import { alwaysHas, type Direction, mayBe, note, type Surface } from './surface';

const LIMITS = /^(min|max|exclusive|pattern$|format$|multipleOf$|uniqueItems$)/;

/** Notes all that a JSON Schema allows at `place` and below it. Those in `named` get places of their own. */
export function noteSchema(
  surface: Surface,
  place: string,
  schema: Schema,
  direction: Direction,
  named: Record<string, Schema> = {},
) {
  const visit = (at: string, inner) => noteSchema(surface, at, inner, direction, named);
  if (schema.allOf || schema.not || schema.if)
    throw new Error(`${place}: this schema cannot be compared yet.`);
  note(surface, place, { offers: 'default' in schema ? [`default ${JSON.stringify(schema.default)}`] : [] });

  if (schema.$ref) {
    const name = String(schema.$ref.split('/').at(-1));
    note(surface, place, { offers: [name] });
    if (!surface[`${name} ${direction}`]) visit(`${name} ${direction}`, named[name]);
    return;
  }
  const choices = schema.anyOf ?? schema.oneOf;
  // A member that its constant field tells apart has the same place whether or not it is named.
  const spelledOut = (choice: Schema) => {
    const member = named[choice.$ref?.split('/').at(-1)];
    return member && tagOf(member) ? member : choice;
  };
  if (choices) return choices.map(spelledOut).forEach((choice) => visit(place + tagOf(choice), choice));

  const values = 'const' in schema ? [schema.const] : schema.enum;
  const types = [schema.type ?? 'anything'].flat();
  note(surface, place, { offers: values?.map((value) => JSON.stringify(value)) ?? [] });
  // An output may gain values, but an input that listed none must not start to.
  if (!values || direction === 'output')
    for (const type of types) note(surface, place, mayBe(direction, type));
  if (direction === 'input') note(surface, place, { demands: limitsOf(schema) });
  else if (schema.format) note(surface, place, { offers: [`format ${schema.format}`] });

  note(surface, place, alwaysHas(direction, schema.required ?? []));
  for (const [name, field] of Object.entries(schema.properties ?? {})) visit(`${place}.${name}`, field);
  schema.prefixItems?.forEach((item, index) => visit(`${place}[${index}]`, item));
  if (typeof schema.items === 'object') visit(`${place}[]`, schema.items);
  if (typeof schema.additionalProperties === 'object') visit(`${place}.*`, schema.additionalProperties);
}

function limitsOf(schema: Schema) {
  // A format's pattern is only Zod's way to spell it.
  const isLimit = (name: string) => LIMITS.test(name) && !(name === 'pattern' && schema.format);
  return [
    ...Object.entries(schema).flatMap(([name, value]) => (isLimit(name) ? `has ${name} ${value}` : [])),
    ...(schema.additionalProperties === false ? ['refuses unknown fields'] : []),
  ];
}

/** Tells the objects of a union apart by their constant field. */
function tagOf({ properties = {} }: Schema) {
  const tag = Object.values(properties).find((field) => typeof field === 'object' && 'const' in field);
  return tag ? `(${tag.const})` : '';
}
