// What the kernels ask of their host. Either call may throw, which unwinds the kernel.
//
// Overflow contract. Work is passed as an f64, so no amount of it overflows.

/** Tells the host of the work since the last call, in about nanoseconds, so that it can check its limits each millisecond. */
export declare function tick(work: f64): void;

/** Tells the host that a candidate is ready in memory. The meaning of the answer is the kernel's own. */
export declare function report(): i32;
