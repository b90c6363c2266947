/** The library on Node: long calls move to a pool of threads. */
import { useRuntime } from "./pool/runtime.js";
import { threadedRuntime } from "./pool/threaded.js";

useRuntime(threadedRuntime({ slice: 12, retries: 3 }));

export * from "./surface.js";
