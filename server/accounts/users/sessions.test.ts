import { expect, onTestFinished, test } from 'vitest';
import { openDashboard } from '@/test/support/dashboard';
import { visitorOf } from './sessions';

test.each([
  ['http://localhost', 'http://localhost:3000'],
  ['http://localhost:300', 'http://localhost:3000'],
  ['https://example.test', 'https://example.test:8443'],
])('a session at %s stands beside one at %s', async (...urls) => {
  const sides = await Promise.all(
    urls.map(async (TESSERA_URL) => {
      const { services, person, close } = await openDashboard({ TESSERA_URL });
      onTestFinished(close);
      return { services, user: await person() };
    }),
  );
  const cookies = sides.map(({ user }) => user.headers.cookie).join('; ');
  for (const { services, user } of sides) expect((await visitorOf(services, cookies))?.id).toBe(user.id);
});
