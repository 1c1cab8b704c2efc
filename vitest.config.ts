import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["lib/**/*.test.ts"], setupFiles: "e2e/support/seed.ts", testTimeout: 30_000 } },
      {
        test: {
          name: "protocol",
          include: ["e2e/protocol/*.test.ts"],
          globalSetup: "e2e/support/global-setup.ts",
          testTimeout: 90_000,
          hookTimeout: 90_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
    ],
    maxWorkers: 2,
  },
});
