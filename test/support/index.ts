export { newApp } from './app';
export { AppClient, type Params, queryString, request } from './client';
export { withSql } from './database';
export * from './events';
export { type Env, freePort, TEST_SECRET, type TestServer } from './processes';
export { freshDatabase, runCli, sharedServer, startServer } from './server';
