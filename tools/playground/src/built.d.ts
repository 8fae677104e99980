// The types of the files that the bundler embeds as values. `../build` makes the first two.

declare module "built/engine.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module "built/worker.txt" {
  const source: string;
  export default source;
}

declare module "*.m4" {
  const text: string;
  export default text;
}
