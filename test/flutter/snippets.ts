import { flutterSteps } from '@/components/flutter-steps';
import { snippetsOf } from '../support/guides';

/** The guide's code in one language, with its imports apart. */
export async function guideCode(language: string) {
  const blocks = await snippetsOf('flutter', language);
  const IMPORT = /^import .*\n/gm;
  return {
    imports: [...new Set(blocks.flatMap((block) => block.match(IMPORT) ?? []))].join(''),
    blocks: blocks.map((block) => block.replace(IMPORT, '')),
  };
}

/** The code of the dashboard's step whose title has these words, without its imports. */
export function stepCode(words: string) {
  const { code } = flutterSteps('https://tessera.example.com', 'SDK_KEY').find(({ title }) =>
    title.includes(words),
  );
  return code.replace(/^import .*\n/gm, '');
}
