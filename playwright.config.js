import { defineConfig } from "@playwright/test";
import { launchOptions } from "./tests/support/chromium.js";

export default defineConfig({
  testDir: "tests",
  // A run uses every core, so tests side by side would only slow one another.
  workers: 1,
  timeout: 600_000,
  expect: { timeout: 60_000 },
  forbidOnly: true,
  reporter: "list",
  use: { launchOptions, viewport: { width: 1280, height: 720 }, actionTimeout: 60_000, screenshot: "only-on-failure" },
});
