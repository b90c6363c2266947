// The kernels. They work on arrays that the host lays out, and keep no state of their own, so threads can share memory.

export * from "./branch";
export { tick } from "./host";
