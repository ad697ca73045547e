import { expect, test } from 'vitest';
import { launch, useFakeServer } from './phone';

const server = useFakeServer();
const ride = { kind: 'Ride', pushToken: '0aff', pushEnvironment: 'production' };

test('an activity carries its token', async () => {
  const { tessera } = launch();
  tessera.activity({ ...ride, activityId: 'A', state: 'updated' });
  await tessera.flush();
  expect(server.stored).toMatchObject([{ ...ride, type: 'activity', activityId: 'A', state: 'updated' }]);
});

test('a push-to-start token is sent when it changes for its kind, across launches', async () => {
  const changes = [ride, { ...ride, kind: 'Flight' }, { ...ride, pushToken: '01' }, ride];
  let app = launch();
  for (const token of changes) {
    app.tessera.pushToStart(token);
    await app.tessera.flush();
    app = await app.restart();
    app.tessera.pushToStart(token);
  }
  app.tessera.pushToStart({ ...ride, kind: 'Flight' });
  await app.tessera.flush();
  expect(server.stored).toMatchObject(changes.map((token) => ({ ...token, type: 'pushToStart' })));
});

test('it is sent again after a reset or an opt-in, and never while opted out', async () => {
  const { tessera } = launch();
  const counts = [];
  for (const step of [
    tessera.flush,
    tessera.reset,
    () => tessera.setOptOut(true),
    () => tessera.setOptOut(false),
  ]) {
    await step();
    tessera.pushToStart(ride);
    await tessera.flush();
    counts.push(server.stored.length);
  }
  expect(counts).toEqual([1, 2, 2, 3]);
});
