import { at, refresh, tap } from '../test/support/events';
import { withSql } from '../test/support/sql';
import { card, expect, expectUsable, test, visit } from './fixtures';

test('links and experiments show what was asked for, and viewers get no buttons for changes', async ({
  page,
  app,
  server,
}) => {
  const dialog = page.getByRole('dialog');
  const confirm = async (title: string, name: string) => {
    await card(page, title).getByRole('button', { name }).click();
    await dialog.getByRole('button', { name }).click();
    await expect(dialog).toBeHidden();
  };
  const listed = async () => (await app.api('GET', '/links')).body.links;

  await test.step('a link that exists gets its name, which can be changed', async () => {
    await app.issueLink({ destination: 'myapp://stock', kind: 'Stocks' });
    await visit(page, 'Links');
    await page.getByLabel('Destination').fill('myapp://stock');
    await page.getByLabel('Kind', { exact: true }).fill('Stocks');
    await page.getByText('More labels').click();
    await page.getByLabel('Name', { exact: true }).fill('Apple');
    await page.getByRole('button', { name: 'Issue link' }).click();
    await expect(card(page, 'Issued links')).toContainText('Apple');
    await page.getByRole('button', { name: 'Rename' }).click();
    await dialog.getByLabel('Name').fill('Pear');
    await dialog.getByRole('button', { name: 'Save' }).click();
    await expect(card(page, 'Issued links')).toContainText('Pear');
    expect(await listed()).toMatchObject([{ name: 'Pear' }]);
  });

  await test.step('the panel follows a rotation, and offers no revoked link', async () => {
    const offered = page.getByRole('group', { name: 'URL', exact: true });
    const old = await offered.innerText();
    await confirm('Signing keys', 'Rotate');
    await confirm('Signing keys', 'Revoke');
    const [{ url }] = await listed();
    expect(url).not.toBe(old);
    await expect(offered).toHaveText(url);
    await confirm('Issued links', 'Revoke');
    await expect(offered).toBeHidden();
  });

  async function start(name: string, arms: string[]) {
    const { id } = (await app.api('POST', '/experiments', { name, kind: name, arms })).body;
    await withSql(
      server.databaseUrl,
      (sql) => sql`update experiments set started_at = ${at(3)} where id = ${id}`,
    );
    return `${app.home}/insights/experiment?experiment=${id}`;
  }
  const [colour, layout] = [
    await start('colour', ['red', 'green', 'Blue']),
    await start('layout', ['plain', 'arrow']),
  ];
  for (const variant of ['red', 'green', 'blue'])
    await app.send(variant, [refresh(at(2), { kind: 'colour', variant })]);
  for (const [variant, tappers] of Object.entries({ plain: 0, arrow: 27 })) {
    const events = (device: number) => [
      refresh(at(2), { kind: 'layout', variant }),
      ...(device < tappers ? [tap(at(1), { kind: 'layout' })] : []),
    ];
    await Promise.all(Array.from({ length: 30 }, (_, device) => app.send(variant + device, events(device))));
  }
  await app.settle();

  await test.step('a misspelt arm is listed, beside what devices send', async () => {
    await page.goto(colour);
    await expect(card(page, 'colour').getByRole('listitem').first()).toHaveText(/^Blue +0 of 0 devices/);
    await expect(card(page, 'colour')).toContainText('Devices also send blue (1 device)');
    await expectUsable(page);
  });

  await test.step('Ship chooses no arm until the result is there, and then the winner', async () => {
    let release = () => {};
    const held = new Promise<void>((resolve) => (release = resolve));
    await page.route(/experiments\.result/, (route) => held.then(() => route.continue()));
    await page.goto(layout);
    await page.getByRole('button', { name: 'Ship' }).click();
    await expect(dialog.getByLabel('Arm')).toHaveValue('');
    release();
    await expect(dialog.getByLabel('Arm')).toHaveValue('arrow');
    await expect(dialog.getByRole('option')).toHaveText([
      'Choose an arm',
      'plain: 0%, 0 of 30 devices',
      'arrow (winner): 90%, 27 of 30 devices',
    ]);
  });

  await test.step('a viewer can read both pages, and change nothing', async () => {
    await app.issueLink({ destination: 'myapp://news', kind: 'News' });
    await withSql(
      server.databaseUrl,
      (sql) => sql`update memberships set role = 'viewer' where team_id = ${app.teamId}`,
    );
    const changes = page.getByRole('button', {
      name: /^(Ship|Stop|Delete|New .*|Issue link|Rename|Revoke|Rotate|Require.*)$/,
    });
    await page.reload();
    await expect(card(page, 'layout')).toContainText('“arrow” wins');
    await expect(changes).toHaveCount(0);
    await visit(page, 'Links');
    await expect(card(page, 'Issued links')).toContainText('myapp://news');
    await expect(card(page, 'Signing keys')).toContainText('Signs new links');
    await expect(changes.or(page.getByRole('checkbox'))).toHaveCount(0);
  });
});
