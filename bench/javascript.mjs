// The JavaScript peers: installed into bench/node_modules on first use.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export function peer(name) {
  if (!existsSync(new URL(`node_modules/${name}`, import.meta.url))) {
    console.error('Installing the JavaScript peers into bench/node_modules…');
    const cwd = fileURLToPath(new URL('.', import.meta.url));
    execSync('npm ci --ignore-scripts --omit=optional --no-audit --no-fund', { cwd, stdio: 'ignore' });
  }
  return createRequire(import.meta.url)(name);
}
