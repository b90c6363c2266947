import { defineConfig } from "vitest/config";

// The tests that need Redis, a browser or a registry end in .check.ts, and run under `--mode check`.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "check" ? "test/**/*.check.ts" : "test/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    testTimeout: 120_000,
  },
}));
