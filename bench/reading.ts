/** Reading time and memory against the size of a file. `node --expose-gc --import tsx bench/reading.ts` prints them. */
import { pathToFileURL } from "node:url";
import { type Format, formatModel, modelFromSpec, parseText } from "../src/formats/index.js";
import type { Model } from "../src/model/model.js";

export interface Reading {
  readonly format: Format;
  readonly columns: number;
  readonly fileBytes: number;
  /** The best of three. */
  readonly milliseconds: number;
  /** The heap that the model holds; undefined unless Node runs with --expose-gc. */
  readonly modelBytes: number | undefined;
}

/** Bounded columns with five entries each, and a row for every ten columns. */
function sparseModel(columns: number): Model {
  const rows = Array.from({ length: columns / 10 }, () => ({ terms: {} as Record<string, number>, "<=": 1e6 }));
  const maximize: Record<string, number> = {};
  const bounds: Record<string, { "<=": number }> = {};
  for (let j = 0; j < columns; j++) {
    maximize[`x${j}`] = (1 + ((j * 7919) % 10_000)) / 100;
    bounds[`x${j}`] = { "<=": 2 + (j % 9) };
    for (let k = 0; k < 5; k++) rows[(j * 31 + k * 7) % rows.length].terms[`x${j}`] = 1 + ((j * 104_729 + k) % 99_991);
  }
  return modelFromSpec({ maximize, subjectTo: rows, bounds });
}

function liveHeap(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}

function readOnce(bytes: Uint8Array, columns: number): { milliseconds: number; held: number } {
  const before = liveHeap();
  const start = performance.now();
  const model = parseText(bytes);
  const milliseconds = performance.now() - start;
  const held = liveHeap() - before;
  const entries = model.constraints.reduce((sum, row) => sum + row.columns.length, 0);
  if (model.variables.length !== columns || entries !== 5 * columns) throw new Error("The model was misread");
  return { milliseconds, held };
}

export function measureReading(sizes: readonly number[] = [10_000, 100_000]): Reading[] {
  return sizes.flatMap((columns) => {
    const model = sparseModel(columns);
    return (["lp", "mps", "json"] as const).map((format) => {
      const bytes = Buffer.from(formatModel(model, format));
      const trials = [0, 1, 2].map(() => readOnce(bytes, columns));
      const milliseconds = Math.min(...trials.map((trial) => trial.milliseconds));
      const modelBytes = globalThis.gc && Math.max(...trials.map(({ held }) => held));
      return { format, columns, fileBytes: bytes.length, milliseconds, modelBytes };
    });
  });
}

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href) console.table(measureReading());
