/** A worker's whole program, as text. A bundler carries text along, where it would leave a file behind. See scripts/build.mjs. */
declare module "#worker" {
  const source: string;
  export default source;
}

declare module "#web-worker" {
  const source: string;
  export default source;
}
