import { type Html, markup } from './html';
import type { Schema } from './types';

export interface Field {
  name: string;
  required: boolean;
  description?: string;
  schema: Schema;
}

const isSchema = (value: unknown): value is Schema =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function fieldTable(fields: Field[]): Html {
  const rows = fields.map(
    ({ name, required, description, schema }) => markup`<tr>
      <th scope="row"><code>${name}</code>${required && markup` <small>required</small>`}</th>
      <td>${description && markup`<p>${description}</p>`}<div class="type">${schemaHtml(schema)}</div></td>
    </tr>`,
  );
  return markup`<table>${rows}</table>`;
}

/** A table for an object, a link for a named schema, and a few words for anything else. */
export function schemaHtml(schema: Schema): Html {
  const { $ref, properties, items, additionalProperties, required = [] } = schema;
  if ($ref) {
    const name = $ref.split('/').at(-1);
    return markup`<a href="#${name}">${name}</a>`;
  }
  if (properties) {
    return fieldTable(
      Object.entries(properties).flatMap(([name, field]) =>
        isSchema(field)
          ? { name, required: required.includes(name), description: field.description, schema: field }
          : [],
      ),
    );
  }
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices) return joined(choices.map(schemaHtml), ' or ');
  if (isSchema(items)) return markup`list of ${schemaHtml(items)}`;
  if (isSchema(additionalProperties)) return markup`map to ${schemaHtml(additionalProperties)}`;
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values)
    return joined(
      values.map((value) => markup`<code>${String(value)}</code>`),
      ', ',
    );
  const shape = schema.format ?? schema.pattern;
  return markup`${[schema.type ?? 'anything'].flat().join(' or ')}${shape && ` (${shape})`}`;
}

function joined(parts: Html[], separator: string): Html {
  return markup`${parts.map((part, index) => [index > 0 && separator, part])}`;
}
