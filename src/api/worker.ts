/** What the pool's threads run. */
import { serve } from "../pool/worker.js";
import { forThreads } from "./registry.js";

serve(forThreads);
