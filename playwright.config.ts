import { defineConfig } from '@playwright/test';
import { systemChromium } from './scripts/browser.js';

/** Whether pages show the right numbers. `npm test` runs these, and leaves the rest to `npm run test:flows`. */
const NUMBERS = /(cards|deletions|explore|reports|worth)\.spec/;

export default defineConfig({
  testDir: 'e2e',
  projects: [
    { name: 'numbers', testMatch: NUMBERS },
    { name: 'flows', testIgnore: NUMBERS },
  ],
  timeout: 150_000,
  expect: { timeout: 15_000 },
  workers: 2,
  forbidOnly: true,
  reporter: 'list',
  use: {
    timezoneId: 'Europe/Berlin',
    launchOptions: { executablePath: systemChromium(), args: ['--disable-background-networking'] },
  },
});
