/** What a page's Web Workers run. */
import { serve } from "../pool/web/worker.js";
import { forThreads } from "./registry.js";

serve(forThreads);
