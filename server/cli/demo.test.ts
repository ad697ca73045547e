import { expect, test } from 'vitest';
import { connect } from '@/db/connect';
import { migrate } from '@/db/migrate';
import { createTeam } from '@/server/accounts/teams/teams';
import { createUser } from '@/server/accounts/users/users';
import { teamForSample } from '@/server/demo/sample-team';
import { migrationsFolder } from '@/server/platform/paths';
import { readStored } from '@/server/storage/state';
import { freshDatabase, runCli, withSql } from '@/test/support';

test('demo fills a simulated app, with no account and no server', { timeout: 180_000 }, async () => {
  const DATABASE_URL = await freshDatabase();
  const { code, stdout, stderr } = await runCli(['demo', '--json', '--timezone', 'asia/tokyo'], {
    DATABASE_URL,
  });
  expect(stderr).toMatch(/ 0%[^]* 100%\n$/);
  expect(code).toBe(0);

  const { appId, url } = JSON.parse(stdout);
  expect(url).toBe(`http://127.0.0.1:3000/apps/${appId}`);
  const [made] = await withSql(
    DATABASE_URL,
    (sql) => sql`
      select teams.name as team, simulated, timezone,
        (select count(*)::int from memberships) as members
      from apps join teams on teams.id = team_id where apps.id = ${appId}`,
  );
  expect(made).toEqual({ team: 'Sample team', simulated: true, timezone: 'Asia/Tokyo', members: 0 });
  const { queued, state } = await withSql(DATABASE_URL, (sql) => readStored(sql, Number(appId)));
  expect([queued, state.underived]).toEqual([0, 0]);
  expect(state.devices).toBeGreaterThan(1000);
});

test('the sample goes to the oldest team that fits, and an unclear wish is refused', async () => {
  const url = await freshDatabase();
  await migrate(url, migrationsFolder);
  const { db, sql } = connect(url, 1);
  try {
    const teams = [];
    for (const email of ['first@example.com', 'second@example.com']) {
      const user = await createUser(db, { email, verified: true });
      if (user) teams.push(await createTeam(db, user.id, 'Mobile'));
    }
    expect((await teamForSample(db, {})).id).toBe(teams[0].id);
    expect((await teamForSample(db, { team: teams[1].id })).id).toBe(teams[1].id);
    expect((await teamForSample(db, { email: 'second@example.com', team: 'Mobile' })).id).toBe(teams[1].id);
    await expect(teamForSample(db, { team: 'Mobile' })).rejects.toThrow('Several teams');
    await expect(teamForSample(db, { team: 'Web' })).rejects.toThrow('no team "Web"');
    await expect(teamForSample(db, { email: 'third@example.com' })).rejects.toThrow('No account');
  } finally {
    await sql.end();
  }
});
