// Reads declarations from the text, so that `npm test` needs no Java. The compiler makes each say `public`.
import { note, type Surface } from './surface';

const DECLARATION =
  /((?:@\w+\s+)*)public (?:const )?(companion object|(?:data |enum )?class|fun interface|object|fun|val|var)\b ?(?:<\w+> )?(\w*)/g;

export function kotlinSdkSurface(sources: string[]): Surface {
  const surface: Surface = {};
  for (const source of sources) {
    const code = source.replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, '');
    let type = '';
    for (const { 0: head, 1: annotations, 2: keyword, 3: name, index } of code.matchAll(DECLARATION)) {
      const rest = code.slice(index + head.length);
      const offers = [keyword, ...(annotations.match(/@\w+/g) ?? [])];
      if (keyword === 'val' || keyword === 'var') {
        note(surface, `${type}.${name}`, { offers: [...offers, /^: (.*?)( =| get|,?$)/m.exec(rest)[1]] });
      } else if (keyword === 'fun') {
        const { list, after } = parametersIn(rest);
        noteCall(surface, `${type}.${name}`, list, [
          ...offers,
          `returns ${/^: ([^={\n]+)/.exec(after)?.[1].trim() ?? 'Unit'}`,
        ]);
      } else if (name) {
        type = name;
        const cases = keyword === 'enum class' ? rest.split('}')[0].match(/\b[A-Z_]{2,}\b/g) : [];
        note(surface, name, { offers: [keyword, ...cases] });
        const [, jvm] = /^( @JvmOverloads)?(?: constructor)?\(/.exec(rest) ?? [];
        if (/^( @\w+)?( constructor)?\(/.test(rest))
          noteCall(surface, name, parametersIn(rest).list, jvm ? [jvm.trim()] : []);
      }
    }
  }
  return surface;
}

/** Overloads are told apart by the arguments that a caller must give. Callers may name any of them. */
function noteCall(surface: Surface, name: string, parameters: string[], offers: string[]) {
  const isOptional = (parameter: string) => parameter.includes(' = ');
  note(surface, `${name}(${parameters.filter((each) => !isOptional(each)).join(', ')})`, {
    // Java gives arguments by their place.
    offers: [
      ...offers,
      ...parameters.flatMap((each, place) => (isOptional(each) ? `${place + 1}: ${each}` : [])),
    ],
  });
}

function parametersIn(text: string) {
  const list = [''];
  let depth = 0;
  let end = text.indexOf('(');
  for (; ; end++) {
    const character = text[end];
    if ('(<'.includes(character)) depth++;
    if (')>'.includes(character) && text[end - 1] !== '-' && --depth === 0) break;
    if (depth === 1 && character === ',') list.push('');
    else if (end > text.indexOf('(')) list[list.length - 1] += character;
  }
  return {
    list: list.map((each) => each.replace(/public va[lr] /, '').trim()).filter(Boolean),
    after: text.slice(end + 1),
  };
}
