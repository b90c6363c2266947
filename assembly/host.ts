// What the kernels ask of their host. Either call may throw, which unwinds the kernel.

/** Lets the host check its limits. Long kernels call this about once a millisecond. */
export declare function tick(): void;

/** Tells the host that a candidate is ready in memory. The meaning of the answer is the kernel's own. */
export declare function report(): i32;
