/** The library on Node: the browser's surface, with a pool of threads behind it. */
import { useRuntime } from "./pool/runtime.js";
import { threadedRuntime } from "./pool/threaded.js";

useRuntime(threadedRuntime({ slice: 12, retries: 3 }));

export * from "./browser.js";
