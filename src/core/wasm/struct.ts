import type { Workspace } from "./workspace.js";

/**
 * Lays out an `@unmanaged` class whose fields are all 32 bits wide. The record's keys must be in the class's order.
 * An array stands for its address. The view's `byteOffset` is the address of the struct.
 */
export function struct(space: Workspace<unknown>, fields: Record<string, number | ArrayBufferView>): Uint32Array {
  const values = Object.values(fields);
  const view = space.array(Uint32Array, values.length);
  view.set(values.map((value) => (typeof value === "number" ? value : value.byteOffset)));
  return view;
}

/** A copy of `values` in the workspace. */
export function int32s(space: Workspace<unknown>, values: ArrayLike<number>): Int32Array {
  const view = space.array(Int32Array, values.length);
  view.set(values);
  return view;
}

export function float64s(space: Workspace<unknown>, values: ArrayLike<number>): Float64Array {
  const view = space.array(Float64Array, values.length);
  view.set(values);
  return view;
}
