/** What a page's Web Workers run. */
import { serveWebWorker } from "../pool/web/worker.js";
import { forThreads } from "./registry.js";

serveWebWorker(forThreads);
