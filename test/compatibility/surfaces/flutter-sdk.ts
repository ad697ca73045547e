// Reads declarations from the text, so that `npm test` needs no Dart. It relies on the indentation of `dart format`.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { kotlinSdkSurface } from './kotlin-sdk';
import { note, type Surface } from './surface';

const TYPE = /^(?:abstract |final )*class ([A-Z]\w*) \{$([^]*?)^\}/gm;
const ENUM = /^enum ([A-Z]\w*) \{([^}]*)\}/gm;
const FIELD = /^ {2}(static )?final (.+?) ([a-z]\w*)(?:;| =)/gm;
const CALL = /^ {2}(static )?(const|(?!final )[\w<][\w<>?, ]*) ([a-zA-Z]\w*)\(([^)]*)\)/gm;
const SWIFT_CALL = /public static func (\w+\(.*?\))(?: -> (\S+))?/g;

/** What an app's Dart, Kotlin and Swift can use of the plugin in `folder`. */
export function flutterSdkSurface(folder: string): Surface {
  const read = (path: string) => readFileSync(join(folder, path), 'utf8');
  const surface = kotlinSdkSurface([
    read('android/src/main/kotlin/dev/tessera/flutter/TesseraHomeWidget.kt'),
  ]);
  for (const [, path] of read('lib/tessera_flutter.dart').matchAll(/^export '(.*)';/gm))
    noteDart(surface, read(`lib/${path}`));

  const swift = 'ios/tessera_flutter/Sources';
  for (const path of readdirSync(join(folder, swift), { recursive: true }))
    if (path.endsWith('.swift'))
      for (const [, call, result = 'Void'] of read(`${swift}/${path}`).matchAll(SWIFT_CALL))
        note(surface, `${path.replace('.swift', '').replace(/\W/, '.')}.${call}`, {
          offers: [`returns ${result}`],
        });
  return surface;
}

function noteDart(surface: Surface, source: string) {
  const code = source.replace(/^\s*\/\/.*/gm, '');
  for (const [, name, cases] of code.matchAll(ENUM)) note(surface, name, { offers: cases.match(/\w+/g) });
  for (const [, type, body] of code.matchAll(TYPE)) {
    for (const [, scope = '', kind, name] of body.matchAll(FIELD))
      note(surface, `${type}.${name}`, { offers: [scope + kind] });
    for (const [, scope = '', result, name, list] of body.matchAll(CALL)) {
      const [positional, named] = list.split('{').map(parametersIn);
      note(surface, `${type}.${name}()`, {
        offers: [scope + result, ...(named ?? []).map((each) => each.replace('required ', ''))],
        demands: [
          ...positional.map((each, place) => `requires ${place + 1}: ${each}`),
          ...(named ?? []).filter((each) => each.startsWith('required ')),
        ],
        order: positional,
      });
    }
  }
}

/** A comma between a type's arguments does not end a parameter. */
const parametersIn = (list: string) =>
  (list.match(/(?:<[^>]*>|[^,}])+/g) ?? []).map((each) => each.trim()).filter(Boolean);
