// Collects the licences of the packages that end up in the bundles.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

export function collectLicences() {
  // The Node-API headers are copied into dist/, so no bundle names them.
  const folders = new Set(['node_modules/node-api-headers']);
  const plugin = {
    name: 'collect-licences',
    renderChunk(_, { modules }) {
      for (const [id, { renderedLength }] of Object.entries(modules)) {
        const [folder] = /^[^\0].*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id) ?? [];
        if (folder && renderedLength > 0) folders.add(folder);
      }
    },
  };
  const notice = (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    // The loader ships without a licence file; its parent project's covers it.
    const path = file
      ? join(folder, file)
      : name === '@assemblyscript/loader' && 'node_modules/assemblyscript/LICENSE';
    return `${name} ${version} (${license})\n\n${path ? readFileSync(path, 'utf8').trim() : ''}\n`;
  };
  return {
    plugin,
    notices: () =>
      [readFileSync('src/random/sobol-licence.txt', 'utf8'), ...[...folders].sort().map(notice)].join(
        `\n${'-'.repeat(80)}\n\n`,
      ),
  };
}
