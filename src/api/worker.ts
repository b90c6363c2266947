/** The file that the pool's threads load. */
import { serve } from "../pool/worker.js";
import { forThreads } from "./registry.js";

export default serve(forThreads);
