/** Compiles and instantiates the kernels. */
import { instantiateSync } from "@assemblyscript/loader";
import { kindOf } from "../kind.js";
import { binary, sharedChanges } from "./binary.js";

/** The functions of assembly/core/host.ts. */
export interface Host {
  tick(work: number): void;
  report(): number;
}

const modules = new Map<boolean, WebAssembly.Module>();

function bytesOf(shared: boolean): Uint8Array<ArrayBuffer> {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  for (const [place, byte] of shared ? sharedChanges : []) bytes[place] = byte;
  return bytes;
}

function compile(shared: boolean): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytesOf(shared));
  } catch (cause) {
    const { name, message } = cause as Error;
    if (name === "RangeError") throw cause;
    const remedy = /unsafe-eval|Content.Security|CSP/i.test(message)
      ? "the page's Content-Security-Policy forbids it; add 'wasm-unsafe-eval' to its script-src"
      : `it needs WebAssembly with SIMD, and this host says: ${message}`;
    throw new Error(`supergroup-ip cannot compile its kernels: ${remedy}`, { cause });
  }
}

const compiled = (shared: boolean): WebAssembly.Module =>
  modules.get(shared) ?? (modules.set(shared, compile(shared)).get(shared) as WebAssembly.Module);

/** A page that is not isolated can make a shared memory, but cannot pass it on. */
export const CAN_SHARE = typeof SharedArrayBuffer !== "undefined";

export const isShared = (memory: WebAssembly.Memory): boolean => kindOf(memory.buffer) !== "ArrayBuffer";

/** The kernels over `memory`. They look up `host`'s functions at each call, so those may be replaced. */
export function instantiate(memory: WebAssembly.Memory, host: Host): unknown {
  const imports = { env: { memory }, host: { tick: (work: number) => host.tick(work), report: () => host.report() } };
  // The loader's own `exports` wraps each function for optional arguments, which would slow every call of a kernel.
  return instantiateSync(compiled(isShared(memory)), imports).instance.exports;
}
