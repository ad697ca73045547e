import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { newApp, sharedServer } from '@/test/support';
import { fold, compact } from './fold';

function pool() {
  const { sql } = connect(sharedServer().databaseUrl, 2);
  onTestFinished(() => sql.end());
  return sql;
}

test('an app that does not exist has nothing to fold, so nobody waits for it', async () => {
  const sql = pool();
  expect(await fold(sql, 1)).toBe('done');
  expect(await compact(sql, 1, 0)).toBe('done');
});

test('an app that someone else is folding is busy', async () => {
  const [sql, appId] = [pool(), Number((await newApp()).appId)];
  await sql.begin(async (other) => {
    await other`select from fold_states where app_id = ${appId} for update`;
    expect(await fold(sql, appId)).toBe('busy');
  });
  expect(await fold(sql, appId)).toBe('done');
});
