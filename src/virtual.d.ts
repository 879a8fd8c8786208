// Modules that scripts/build.mjs makes.

declare module 'virtual:kernels' {
  /** The WebAssembly built from assembly/, in base64. */
  const base64: string;
  export default base64;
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

declare module 'virtual:worker' {
  /**
   * src/backends/workers/worker.ts, bundled into one script, in pieces to be joined.
   * src/backends/workers/worker-source.ts adds its data.
   */
  const pieces: readonly string[];
  export default pieces;
}

declare module 'virtual:with-cuda' {
  /** False in the minified files, which then leave out the code that it guards. */
  const withCuda: boolean;
  export default withCuda;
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
