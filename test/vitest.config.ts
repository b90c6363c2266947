import { defineConfig } from "vitest/config";

// The tests that need Redis, a browser or a registry end in .check.ts, and run under `--mode check`.
export default defineConfig(({ mode }) => {
  const scale = process.env.SCALE ?? (mode === "long" ? "30" : "1");
  return {
    test: {
      include: [mode === "check" ? "test/**/*.check.ts" : "test/**/*.test.ts"],
      setupFiles: ["test/support/seed.ts"],
      env: { SCALE: scale },
      testTimeout: 120_000 * Math.max(1, Number(scale)),
    },
  };
});
