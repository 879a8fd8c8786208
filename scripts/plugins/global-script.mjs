// Makes the file for a script tag from the minified ES module, so that the library is minified only once.
import { resolve } from 'node:path';

/** The script sets the global `name` to the exports of `entry`, without those that only other entries need. */
export function globalScript({ entry, fileName, name }) {
  return {
    name: 'global-script',
    generateBundle(_, bundle) {
      const id = resolve(entry);
      const { code, imports } = Object.values(bundle).find(({ facadeModuleId }) => facadeModuleId === id);
      const [, banner, body, list] = /^(\/\*!.*?\*\/\n)([^]*)export\{([\w$, ]+)\};\s*$/.exec(code) ?? [];
      if (!list || imports.length > 0) throw new Error(`${entry} did not become one self-contained module.`);
      const locals = new Map(list.split(',').map((item) => [item.split(' ').at(-1), item.split(' ')[0]]));
      const members = this.getModuleInfo(id).exports.map((key) => `${key}:${locals.get(key)}`);
      const source = `${banner}var ${name}=function(){"use strict";${body};return{${members}}}();\n`;
      this.emitFile({ type: 'asset', fileName, source });
    },
  };
}
