/** Modules that scripts/bundle.mjs makes. A worker's whole program is text, so that an app's bundler carries it along. */
declare module "#worker" {
  import type { Piscina } from "piscina";

  type Options = ConstructorParameters<typeof Piscina>[0] & { readonly program: string };
  const bundle: { readonly Piscina: new (options: Options) => Piscina; readonly program: string };
  export default bundle;
}

declare module "#web-worker" {
  const source: string;
  export default source;
}

/** piscina's side of a worker thread, which starts listening when it is imported. */
declare module "piscina/worker" {
  /** The functions that carry out tasks, by `${filename}/${name}`. */
  export const handlerCache: Map<string, (task: never) => void>;
}
