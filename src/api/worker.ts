/** What the pool's threads run. */
import { serveThread } from "../pool/worker.js";
import { forThreads } from "./registry.js";

serveThread(forThreads);
