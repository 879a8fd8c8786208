// For the package's own programs, which lie in dist/ beside the loader's folder.

/** From now on, this process and its workers can import models that are written in TypeScript. */
export function useLoader(): void {
  if (!process.versions.deno) process.env.ULAM_LOADER = new URL('loader/index.js', import.meta.url).href;
}
