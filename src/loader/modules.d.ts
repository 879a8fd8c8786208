// Modules that scripts/build-loader.mjs supplies.

declare module 'virtual:entries' {
  /** `ulam` and its subpaths. */
  const specifiers: string[];
  export default specifiers;
}

declare module 'jiti/dist/babel.cjs' {
  const transform: import('jiti').JitiOptions['transform'];
  export default transform;
}

declare module 'jiti/dist/jiti.cjs' {
  /** What jiti's public entry calls, with a `host` that it does not let callers choose. */
  export default function createJiti(
    path: string,
    options: import('jiti').JitiOptions,
    host: {
      nativeImport(specifier: string): Promise<object>;
      createRequire: typeof import('node:module').createRequire;
      onError(error: unknown): never;
    },
  ): import('jiti').Jiti;
}
