import { expect, onTestFinished, test } from 'vitest';
import { connect } from '@/db/connect';
import { migrate } from '@/db/migrate';
import { createApiKey } from '@/server/accounts/keys/api-keys';
import { createTeam } from '@/server/accounts/teams/teams';
import { createUser } from '@/server/accounts/users/users';
import { ORDER_RATES, PROMPT_TEST } from '@/server/demo/catalogue';
import { teamForSample } from '@/server/demo/sample-team';
import { migrationsFolder } from '@/server/platform/paths';
import { readStored } from '@/server/storage/state';
import { AppClient, freshDatabase, runCli, startServer, withSql } from '@/test/support';

/** The test's users and orders are the same on any date. The rest moves with the weekday, so it gets wide margins. */
async function expectFindings(app: AppClient) {
  const get = async (path: string) => (await app.api('GET', path)).body;
  const { id } = (await get('/experiments')).experiments.find(({ name }) => name === PROMPT_TEST.name);
  const { rows, unevenSplit, meta } = await get(`/experiments/${id}?by=trait.plan`);
  expect([unevenSplit, meta.currency, meta.unconverted]).toEqual([false, 'USD', {}]);
  const [plus, free] = ['plus', 'free'].map((plan) =>
    rows.find((row) => row['trait.plan'] === plan).effects.find(({ outcome }) => outcome === 'goals'),
  );
  expect(plus.sequentialInterval.map(Math.sign)).toEqual([1, 1]);
  expect(free.sequentialInterval.map(Math.sign)).toEqual([-1, 1]);
  // The widget is in use from the second day of those that the test follows.
  const planted = ORDER_RATES.widget * (PROMPT_TEST.days - 1);
  expect(Math.abs(plus.perAdder / planted - 1)).toBeLessThan(0.25);
  expect(plus.perAdderInterval.map((end) => Math.sign(end - planted))).toEqual([-1, 1]);

  const [{ steps }] = (await get('/insights/funnel?period=90d')).rows;
  const shares = steps.slice(1).map(({ users }, index) => users / steps[index].users);
  expect(shares.map((share) => share > 0.3 && share < 0.95)).toEqual([true, true, true, true]);

  const lift = await get('/insights/lift?period=90d&goal=order');
  expect(lift.adders).toBeGreaterThan(40);
  expect(lift.activeDays.matched.difference).toBeGreaterThan(0);
  expect(lift.goals.matched.difference).toBeGreaterThan(0);
}

test(
  'demo fills a simulated app with no account and no server, and its effects are found',
  { timeout: 180_000 },
  async () => {
    const DATABASE_URL = await freshDatabase();
    const { code, stdout, stderr } = await runCli(['demo', '--json', '--timezone', 'asia/tokyo'], {
      DATABASE_URL,
    });
    expect(stderr).toMatch(/ 0%[^]* 100%\n$/);
    expect(code).toBe(0);

    const { teamId, appId, url } = JSON.parse(stdout);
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

    const server = await startServer({ DATABASE_URL });
    onTestFinished(async () => void (await server.stop()));
    const { db, sql } = connect(DATABASE_URL, 1);
    const apiKey = await createApiKey(db, teamId, { name: 'Test key' }).finally(() => sql.end());
    await expectFindings(new AppClient(server.url, { teamId, appId, sdkKey: '', apiKey }));
  },
);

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
