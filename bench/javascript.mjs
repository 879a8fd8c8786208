// The JavaScript peers: installed into bench/peers on first use.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export function peer(name) {
  if (!existsSync(new URL(`peers/node_modules/${name}`, import.meta.url))) {
    console.error('Installing the JavaScript peers into bench/peers…');
    const cwd = fileURLToPath(new URL('peers/', import.meta.url));
    execSync('npm ci --ignore-scripts --omit=optional --no-audit --no-fund', { cwd, stdio: 'ignore' });
  }
  return createRequire(new URL('peers/package.json', import.meta.url))(name);
}
