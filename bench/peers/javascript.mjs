// The JavaScript peers: installed into bench/peers/javascript on first use.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** A `require` for the peers' folder, once this one is there. */
function requireFor(name) {
  if (!existsSync(new URL(`javascript/node_modules/${name}`, import.meta.url))) {
    console.error('Installing the JavaScript peers into bench/peers/javascript…');
    const cwd = fileURLToPath(new URL('javascript/', import.meta.url));
    execSync('npm ci --ignore-scripts --omit=optional --no-audit --no-fund', { cwd, stdio: 'ignore' });
  }
  return createRequire(new URL('javascript/package.json', import.meta.url));
}

export const peer = (name) => requireFor(name)(name);

/** For an ES module. */
export const importPeer = (name) => import(pathToFileURL(requireFor(name).resolve(name)));
