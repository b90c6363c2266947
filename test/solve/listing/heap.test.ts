import { expect, test } from "vitest";
import { script } from "../../support/processes.js";

// A small young generation makes V8 decide early which literals are long-lived.
test("the solutions that a reader drops do not reach V8's old space, even after a list that was kept", async () => {
  const { stdout, stderr } = await script(
    `import { GCProfiler } from "node:v8";
    import { solutions } from "supergroup-ip";
    const model = { subjectTo: [{ terms: { a: 3, b: 5, c: 7, d: 11 }, "=": 10_000_000 }] };
    const kept = [];
    for await (const solution of solutions(model, { max: 20_000, threads: 1 })) kept.push(solution);
    const profiler = new GCProfiler();
    profiler.start();
    let length = 0;
    for await (const _ of solutions(model, { max: 200_000, threads: 1 })) length++;
    const sizes = profiler.stop().statistics
      .flatMap(({ beforeGC, afterGC }) => [beforeGC, afterGC])
      .map((heap) => heap.heapSpaceStatistics.find(({ spaceName }) => spaceName === "old_space").spaceUsedSize);
    const grown = sizes.slice(1).reduce((sum, size, k) => sum + Math.max(0, size - sizes[k]), 0);
    console.log(JSON.stringify({ length, collections: sizes.length / 2, bytesEach: grown / length }));`,
    ["--min-semi-space-size=1", "--max-semi-space-size=1"],
  );
  expect(stderr).toBe("");
  const { length, collections, bytesEach } = JSON.parse(stdout);
  expect([length, collections > 10]).toEqual([200_000, true]);
  expect(bytesEach).toBeLessThan(50);
});
