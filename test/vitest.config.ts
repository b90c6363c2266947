import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The tests that need Redis, a browser or a registry end in .check.ts, and run under `--mode check`.
export default defineConfig(({ mode }) => {
  const scale = process.env.SCALE ?? (mode === "long" ? "30" : "1");
  return {
    test: {
      include: [mode === "check" ? "test/**/*.check.ts" : "test/**/*.test.ts"],
      setupFiles: ["test/support/seed.ts"],
      // Node reads extra certificates as it starts, which can double the start of each process. Only the checks use a network.
      env: { SCALE: scale, ...(mode !== "check" && { NODE_EXTRA_CA_CERTS: "" }) },
      // The bundles are plain JavaScript, which Node loads far sooner than Vite transforms it.
      server: { deps: { external: [/\/dist\//] } },
      // By default one core is left idle, which on two cores doubles the time. The checks start servers and browsers, and need it.
      maxWorkers: mode === "check" ? undefined : availableParallelism(),
      testTimeout: 120_000 * Math.max(1, Number(scale)),
    },
  };
});
