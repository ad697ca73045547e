import { defineConfig } from '@playwright/test';
import { systemChromium } from './scripts/browser.js';

export default defineConfig({
  testDir: 'e2e',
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
