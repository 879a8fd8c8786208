/**
 * A plugin for bundlers, which lets ulam compile models that use outer constants and functions. For Node.
 * @module
 */
import { readFileSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { PluginBuild } from 'esbuild';
import { type UnpluginFactory, createUnplugin } from 'unplugin';
import { checkKeys, describe } from '../support/check.js';
import { markOuterNames } from './transform.js';

/**
 * Which files the plugin rewrites. Each pattern is tested against a file's path, written with forward
 * slashes. Anything but a `RegExp` throws `TypeError`.
 */
export interface PluginOptions {
  /** The files to rewrite. By default, all outside node_modules. */
  include?: RegExp;
  /** The files to leave alone, even if `include` matches them. Default none. */
  exclude?: RegExp;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
const COMPONENT = /\.(vue|svelte|astro)$/;
const NOT_JAVASCRIPT = /\.([cm]?tsx?|jsx)$/;
/** A linked copy of ulam is not under node_modules. */
const LIBRARY = dirname(dirname(fileURLToPath(import.meta.url))).replaceAll(sep, '/');

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** Other bundlers remove types and JSX before the plugin's turn. esbuild is asked to, with the build's own settings. */
async function toJavaScript(
  { esbuild, initialOptions }: PluginBuild,
  path: string,
): Promise<string | undefined> {
  const settings = Object.entries(initialOptions).filter(([name]) =>
    /^(jsx|tsconfig|absWorkingDir|loader)/.test(name),
  );
  const options = { write: false, sourcemap: 'inline', logLevel: 'silent', outdir: dirname(path) } as const;
  // The build itself reports any error.
  const result = await esbuild
    .build({ ...Object.fromEntries(settings), ...options, entryPoints: [path] })
    .catch(() => undefined);
  return result?.outputFiles[0].text;
}

const factory: UnpluginFactory<PluginOptions | undefined, false> = (options = {}, { framework }) => {
  checkKeys('the options', options, ['include', 'exclude']);
  const { include = /^(?!.*\/node_modules\/)/, exclude } = options;
  for (const [name, pattern] of Object.entries(options)) {
    if (pattern !== undefined && !(pattern instanceof RegExp))
      throw new TypeError(`${name} must be a regular expression; got ${describe(pattern)}.`);
  }
  const pathOf = (id: string): string => id.replace(/\?.*/, '').replaceAll(sep, '/');
  const isWanted = (id: string): boolean => {
    const path = pathOf(id);
    const isCode = SCRIPT.test(path) || (framework !== 'esbuild' && COMPONENT.test(path));
    if (!isCode || path.startsWith('\0') || path.startsWith(`${LIBRARY}/`)) return false;
    return path.search(include) >= 0 && !(exclude && path.search(exclude) >= 0);
  };
  let build: PluginBuild;
  return {
    name: 'ulam',
    enforce: 'post',
    ...(framework === 'esbuild' && {
      esbuild: { loader: 'jsx', setup: (given) => void (build = given) },
      loadInclude: (id) => isWanted(id) && NOT_JAVASCRIPT.test(id),
      async load(id) {
        const [code, map] =
          (await toJavaScript(build, id))?.split(
            /^\/\/# sourceMappingURL=data:.*,(?=[\w+/=]*\s*$(?![^]))/m,
          ) ?? [];
        return map && { code, map: JSON.parse(Buffer.from(map, 'base64').toString()) };
      },
    }),
    transformInclude: isWanted,
    transform(code, id) {
      const file = relative(process.cwd(), pathOf(id)).replaceAll(sep, '/');
      // After another tool, the lines are no longer the file's.
      const isOriginal = textOf(pathOf(id)) === code;
      const text = markOuterNames(code, (line) => (isOriginal ? `${file}:${line}` : file));
      return (
        text && {
          code: text.toString(),
          map: text.generateMap({ source: id, hires: 'boundary', includeContent: true }),
        }
      );
    },
  };
};

const plugins = /* @__PURE__ */ createUnplugin(factory);

/**
 * Makes the plugin for Vite. It records the outer constants and functions that your models name, so that
 * they compile and reach workers in a browser without a `uses` list.
 *
 * @example
 * ```js
 * import * as ulam from 'ulam/plugin';
 *
 * // In vite.config.js, this is the default export.
 * const config = { plugins: [ulam.vite({ include: /models/ })] };
 * console.log(config.plugins[0].name); // ulam
 * ```
 */
export const vite: (options?: PluginOptions) => { name: string } = plugins.vite;
/**
 * Makes the plugin for Rollup, which does what {@link vite} does. Put it after any that remove types or
 * JSX.
 */
export const rollup: (options?: PluginOptions) => { name: string } = plugins.rollup;
/** Makes the plugin for webpack, which does what {@link vite} does. */
export const webpack: (options?: PluginOptions) => { apply(compiler: object): void } = plugins.webpack;
/**
 * Makes the plugin for esbuild, which does what {@link vite} does. Put it after any others that load
 * scripts.
 */
export const esbuild: (options?: PluginOptions) => { name: string; setup(build: object): void } =
  plugins.esbuild;
