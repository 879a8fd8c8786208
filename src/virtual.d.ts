// Modules that scripts/build.mjs makes.

declare module 'virtual:kernels' {
  /** The WebAssembly built from assembly/, in hexadecimal, in which gzip finds more repeats than in base64. */
  const hex: string;
  export default hex;
}

declare module 'virtual:kernel-maths' {
  /**
   * The instructions of assembly/exp.ts and log.ts, through their last `end`. The argument is local 0.
   * A number stands for the constant at that address.
   */
  const bodies: Record<'exp' | 'log', { locals: number; pieces: (number[] | number)[] }>;
  export default bodies;
}

declare module 'virtual:wgsl-prelude' {
  /** The files of gpu/wgsl, without comments. */
  const source: string;
  export default source;
}

declare module 'virtual:cuda-prelude' {
  /** The files of gpu/cuda, without comments. */
  const source: string;
  export default source;
}

declare module 'virtual:native-prelude' {
  /** The files of native/ that go before a kernel, and after it. */
  const files: { before: string; after: string };
  export default files;
}

declare module 'virtual:native-hash' {
  /** A short hash of the files in native/. */
  const hash: string;
  export default hash;
}

declare module 'virtual:worker' {
  /**
   * src/backends/workers/worker.ts, bundled into one script, in pieces to be joined.
   * src/backends/workers/worker-source.ts adds its data.
   */
  const pieces: readonly string[];
  export default pieces;
}

declare module 'virtual:with-addons' {
  /** False in the minified files, which then leave out CUDA and native kernels. */
  const withAddons: boolean;
  export default withAddons;
}

declare module 'virtual:addon-hash' {
  /** A short hash of the files in gpu/addon/. */
  const hash: string;
  export default hash;
}

declare module 'virtual:version' {
  const version: string;
  export default version;
}
