import { sendTestMail, sendTestWebhook } from '@/server/analytics/alerts/deliver-alerts';
import { asAppAdmin, router } from './procedures';

/** Logs the attempt first, and sends with no transaction open. */
const sendingTest = (action: string): typeof asAppAdmin =>
  asAppAdmin.use(async ({ ctx: { services, visitor, commit }, next }) => {
    services.testLimit.count(visitor.id);
    await commit(action, () => Promise.resolve());
    return next();
  });

export const alertsRouter = router({
  testMail: sendingTest('Send a test mail').mutation(({ ctx: { services, app, visitor } }) =>
    sendTestMail(services, app, visitor.email),
  ),
  testWebhook: sendingTest('Send a test to the webhook').mutation(({ ctx: { services, app } }) =>
    sendTestWebhook(services, app),
  ),
});
