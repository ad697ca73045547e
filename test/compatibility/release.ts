// `npm run compatibility:release`
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listTables } from '@/db/backup/catalogue';
import { version } from '@/package.json';
import { day, freshDatabase, runCli, withSql } from '../support';
import { writeEntries } from './files';
import { ask, questions, views } from './fixture/answers';
import { DAYS, fill } from './fixture/fill';
import { openRelease, RELEASES } from './fixture/open';
import { replay } from './fixture/requests';
import { requestsOfSdks } from './fixture/run-sdks';

test(`make the fixture of ${version}`, { timeout: 900_000 }, async () => {
  const target = join(RELEASES, version);
  if (existsSync(target)) throw new Error(`${version} has its fixture. Raise the version in package.json.`);
  const draft = mkdtempSync(join(tmpdir(), 'tessera-release-'));
  onTestFinished(() => rmSync(draft, { recursive: true }));

  const DATABASE_URL = await freshDatabase();
  const { access, ...ids } = await fill(DATABASE_URL);
  expect(await emptyTables(DATABASE_URL), 'Give these tables rows, in fixture/fill.ts').toEqual([]);
  expect(await runCli(['backup', join(draft, 'database.gz')], { DATABASE_URL })).toMatchObject({ code: 0 });
  writeEntries(join(draft, 'access.json'), access);

  const [opened, spare] = [await openRelease(draft), await openRelease(draft)];
  onTestFinished(() => Promise.all([opened.close(), spare.close()]));
  await opened.app.settle();
  const answers = {};
  for (const path of questions({
    ...ids,
    first: day(DAYS.first),
    firstOpen: day(DAYS.firstOpen),
    recent: day(DAYS.incident),
    last: day(DAYS.last),
  }))
    answers[path] = await ask(opened.app, path);
  writeEntries(join(draft, 'answers.json'), answers);
  writeEntries(join(draft, 'views.json'), await views(opened));

  // The SDKs run against a second copy, so that their events are new to this one.
  const sdks = {};
  for (const [name, requests] of Object.entries(await requestsOfSdks(spare.app)))
    sdks[name] = { requests, outcome: await replay(opened.app, requests) };
  writeEntries(join(draft, 'sdks.json'), sdks);
  cpSync(draft, target, { recursive: true });
});

function emptyTables(url: string) {
  return withSql(url, async (sql) => {
    const empty = [];
    for (const { name } of await listTables(sql))
      if ((await sql`select from ${sql(name)} limit 1`).length === 0) empty.push(name);
    return empty.filter((name) => !name.startsWith('old_'));
  });
}
