/** Compiles and instantiates the kernels. This is the only file that uses the AssemblyScript loader. */
import { instantiateSync } from "@assemblyscript/loader";
import { privateBinary, sharedBinary } from "./binary.js";

/** The functions of assembly/host.ts. */
export interface Host {
  tick(work: number): void;
  report(): number;
}

const modules = new Map<string, WebAssembly.Module>();

function compiled(base64: string): WebAssembly.Module {
  let module = modules.get(base64);
  if (!module) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    module = new WebAssembly.Module(bytes);
    modules.set(base64, module);
  }
  return module;
}

export const isShared = (memory: WebAssembly.Memory): boolean => !(memory.buffer instanceof ArrayBuffer);

/** The kernels over `memory`. They look up `host`'s functions at each call, so those may be replaced. */
export function instantiate(memory: WebAssembly.Memory, host: Host): unknown {
  const imports = { env: { memory }, host: { tick: (work: number) => host.tick(work), report: () => host.report() } };
  return instantiateSync(compiled(isShared(memory) ? sharedBinary : privateBinary), imports).exports;
}
