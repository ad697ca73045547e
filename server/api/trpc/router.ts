import { accountRouter } from './account';
import { alertsRouter } from './alerts';
import { appsRouter } from './apps';
import { deletionsRouter } from './deletions';
import { domainsRouter } from './domains';
import { experimentsRouter } from './experiments';
import { insightsRouter } from './insights';
import { keysRouter } from './keys';
import { linksRouter } from './links';
import { liveRouter } from './live';
import { ownersRouter } from './owners';
import { router } from './procedures';
import { reportsRouter } from './reports';
import { teamsRouter } from './teams';
import { weeklyMailRouter } from './weekly-mail';

export const dashboardRouter = router({
  account: accountRouter,
  alerts: alertsRouter,
  apps: appsRouter,
  deletions: deletionsRouter,
  owners: ownersRouter,
  domains: domainsRouter,
  experiments: experimentsRouter,
  insights: insightsRouter,
  keys: keysRouter,
  links: linksRouter,
  live: liveRouter,
  reports: reportsRouter,
  teams: teamsRouter,
  weeklyMail: weeklyMailRouter,
});

export type DashboardRouter = typeof dashboardRouter;
