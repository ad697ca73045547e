import { buildDashboard, buildServer, installDependencies } from './prepare.js';

await installDependencies();
await buildServer();
await buildDashboard();
