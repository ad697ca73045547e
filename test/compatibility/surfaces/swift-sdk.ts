// Reads declarations from the text, so that `npm test` needs no Swift. It leans on swift-format's indentation.
import { runInNewContext } from 'node:vm';
import { note, type Surface, type Terms } from './surface';

const TYPE = /\b(struct|class|enum|actor|extension) ([\w.]+)(<.*>)?(?:: ([^{]+?))?( where [^{]+?)? \{/;
const FUNCTION = /\bpublic ((?:\w+ )*?)(?:func (\w+)|(init\??))(<.*?>)?\(/;
const PROPERTY = /\bpublic ((?:[\w()]+ )*?)(let|var) (\w+)(?:: ([^={]+))?(.*)/;
/** Attributes that stop some callers. */
const RESTRICTION = /@available\((?!.*deprecated).*?\)|@MainActor/g;
/** What holds in an `#if` on each system. */
const SYSTEMS = {
  iOS: ['os(iOS)'],
  'Mac Catalyst': ['os(iOS)', 'targetEnvironment(macCatalyst)'],
  macOS: ['os(macOS)'],
  watchOS: ['os(watchOS)'],
  tvOS: ['os(tvOS)'],
};

export function swiftSdkSurface(sources: string[], manifest: string): Surface {
  const surface: Surface = {};
  const platforms = manifest.matchAll(/\.(\w+)\(\.v(\d+)\w*\)/g);
  for (const [, platform, version] of platforms)
    note(surface, platform, { demands: [`has minimum ${version}`] });

  for (const source of sources) {
    const lines = source.split('\n').map((line) => line.replace(/(^|\s)\/\/.*/, ''));
    for (const [index, line] of lines.entries()) {
      const outer = enclosing(lines, index);
      const isCase = /^\s*case /.test(line) && /\bpublic enum /.test(lines[outer.at(-1)] ?? '');
      if (!isCase && !/^\s*(@\S+ )*(\w+ )?(public|open) /.test(line)) continue;
      const scope = outer.flatMap((at) => TYPE.exec(lines[at])?.[2] ?? []);
      const demands = [...outer, index].flatMap((at) => restrictionsAt(lines, at));
      if (isCase) {
        note(surface, scope.join('.'), { offers: casesIn(line) });
        continue;
      }
      const [name, terms] = declarationAt(lines.slice(index));
      note(surface, [...scope, name].join('.'), {
        ...terms,
        demands: [...demands, ...(terms.demands ?? [])],
      });
    }
  }
  return surface;
}

/** The lines that open the blocks around this one, outermost first. */
function enclosing(lines: string[], index: number): number[] {
  const depth = (line: string) => line.search(/\S/);
  const at = lines.slice(0, index).findLastIndex((line) => line.trim() && depth(line) < depth(lines[index]));
  return at < 0 ? [] : [...enclosing(lines, at), at];
}

function restrictionsAt(lines: string[], index: number) {
  const start = lines.slice(0, index).findLastIndex((line) => !/^\s*@[^{]*$/.test(line)) + 1;
  const attributes = [...lines.slice(start, index), lines[index].split('public')[0]].join(' ');
  const condition = /#if .*|(?<=extension .*)where [^{]*/.exec(lines[index]) ?? [];
  if (condition[0]?.includes('os('))
    return systemsWithout(condition[0]).map((name) => `is absent on ${name}`);
  return [...(attributes.match(RESTRICTION) ?? []), ...condition].map((text) => `needs ${text.trim()}`);
}

/** So that a condition that takes in another system is no break. */
function systemsWithout(condition: string) {
  return Object.keys(SYSTEMS).filter((name) => {
    const terms = condition
      .slice('#if '.length)
      .replace(/\w+(\(\w+\))?/g, (term) => `${SYSTEMS[name].includes(term)}`);
    return !runInNewContext(terms);
  });
}

function declarationAt(lines: string[]): [name: string, terms: Terms] {
  const [line] = lines;
  if (FUNCTION.test(line)) return functionIn(lines.join(' ').replace(/\s+/g, ' '));
  const property = PROPERTY.exec(line);
  if (property) {
    const [, modifiers, keyword, name, type, rest] = property;
    const settable = keyword === 'var' && !modifiers.includes('(set)') && !rest.startsWith('{');
    const offers = [modifiers.includes('static') ? 'static' : 'instance', type?.trim(), settable && 'setter'];
    return [name, { offers: offers.filter(Boolean) }];
  }
  const [, keyword, name, generics = '', conformances] = TYPE.exec(line) ?? [];
  // The members of a public extension or protocol are public without saying so.
  if (!name || keyword === 'extension') throw new Error(`Cannot read this Swift declaration yet: ${line}`);
  return [name, { offers: [keyword + generics, ...(conformances?.split(', ') ?? []), ...casesIn(line)] }];
}

/** Overloads are told apart by the arguments that a caller must give. */
function functionIn(text: string): [name: string, terms: Terms] {
  const { 0: head, 1: modifiers, 2: name, 3: initializer, 4: generics = '', index } = FUNCTION.exec(text);
  const { parameters, rest } = splitParameters(text.slice(index + head.length));
  const [effects, result] = rest.split('{')[0].split(/->(.*)/);
  // Callers never see a parameter's inner name.
  const seen = parameters.map((parameter) => parameter.replace(/^((?:@\w+ )?\w+) \w+:/, '$1:'));
  const isOptional = (parameter: string) => parameter.includes(' = ');
  return [
    `${name ?? initializer}${generics}(${seen.filter((parameter) => !isOptional(parameter)).join(', ')})`,
    {
      offers: [
        ...(modifiers.includes('static') ? ['static'] : ['instance']),
        ...seen.filter(isOptional),
        ...(result ? [`returns ${result.trim()}`] : []),
      ],
      demands: (effects.match(/async|throws|where .*\S/g) ?? []).map((effect) => `needs ${effect}`),
      order: seen.map((parameter) => parameter.split(':')[0]).filter((label) => label !== '_'),
    },
  ];
}

/** Takes the text after a function's opening parenthesis. */
function splitParameters(text: string) {
  const parameters = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of text.matchAll(/"[^"]*"|->|[()[\]<>,]/g)) {
    if (depth === 0 && (mark === ',' || mark === ')')) {
      parameters.push(text.slice(start, index).trim());
      start = index + 1;
      if (mark === ')') break;
    } else if ('([<'.includes(mark)) depth++;
    else if (')]>'.includes(mark)) depth--;
  }
  return { parameters: parameters.filter(Boolean), rest: text.slice(start) };
}

const casesIn = (line: string) =>
  (/\bcase ([^}]*)/.exec(line)?.[1].split(/,(?![^(]*\))/) ?? []).map((name) => `case ${name.trim()}`);
