/** Everything that another thread or machine can be asked to run. */

import type { Job, Registry } from "../pool/runtime.js";
import { subtreeTask } from "../search/lattice/exhaust.js";
import { trialTask } from "../search/lattice/trial.js";
import { sweepTask } from "../supergroup/2-route/kernels/sweeper.js";
import { sliceTask } from "../supergroup/3-enumeration/meet/slices.js";
import { deltaTask } from "../supergroup/6-delta/refine.js";
import { compileJob } from "./compile/index.js";
import { countJob } from "./listing.js";
import { groupJob } from "./many.js";
import { boundJob, verifyJob } from "./proofs.js";
import { certifyJob, solveJob } from "./solve.js";
import { readJob } from "./source.js";
import { frobeniusJob } from "./tables/frobenius.js";
import { tableJob } from "./tables/group.js";

function registryOf(entries: readonly { readonly name: string }[]): Registry {
  return (name) => {
    const entry = entries.find((candidate) => candidate.name === name);
    if (!entry) throw new Error(`No job or task is called ${JSON.stringify(name)}`);
    return entry as Job<unknown, unknown>;
  };
}

const modelJobs = [solveJob, groupJob, certifyJob, boundJob, verifyJob, countJob, readJob];
const tableJobs = [tableJob, frobeniusJob, compileJob];

/** These tasks are only sent when they are long, so a Redis worker does not first try them on its own thread. */
const parts = [sliceTask, trialTask, subtreeTask].map((task) => ({ ...task, milliseconds: (): number => Infinity }));

export const forThreads: Registry = registryOf([...modelJobs, ...tableJobs, ...parts, deltaTask, sweepTask]);
export const forRedis: Registry = registryOf([solveJob, ...parts, deltaTask]);
