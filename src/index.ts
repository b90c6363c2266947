/** The library on Node: long calls move to a pool of threads. */
import { threadedRuntime } from "./pool/dispatch.js";
import { useRuntime } from "./pool/runtime.js";

// As one expression, this is miscompiled by webpack 5.114's minifier.
const threaded = threadedRuntime({ slice: 12, retries: 3 });
useRuntime(threaded);

export * from "./surface.js";
