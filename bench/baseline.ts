import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** The library of another checkout, built, whose folder is in the environment variable BASELINE. */
export const loadBaseline = (): Promise<typeof import("supergroup-ip")> =>
  import(pathToFileURL(join(process.env.BASELINE ?? "", "dist/index.js")).href);
