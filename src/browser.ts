/** The library with nothing from Node. In a page, long calls move to Web Workers; anywhere else, they stay on their thread. */
import { useRuntime } from "./pool/runtime.js";
import { pageRuntime } from "./pool/web/page.js";

if (typeof document !== "undefined" && typeof Worker !== "undefined")
  useRuntime(pageRuntime({ slice: 12, retries: 3 }));

export * from "./surface.js";
