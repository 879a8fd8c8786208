// Built kernels, in the user's cache. An entry is a folder with the addon and its digest, and appears all at once.
import preludeHash from 'virtual:native-hash';
import type { NativeKernel } from '../../compiler/native/emit.js';
import { loadNodeModule } from '../../support/runtime.js';
import { cacheFolder, openAddon } from '../addons.js';
import type { KernelAddon } from './addon.js';
import { type Toolchain, findToolchain, refuseNative } from './toolchain.js';

export const [ADDON_FILE, DIGEST_FILE] = ['kernel.node', 'sha256'];

export class KernelCache {
  readonly folder: string;
  readonly toolchain: Toolchain;
  readonly #fs: typeof import('node:fs');
  readonly #crypto: typeof import('node:crypto');

  private constructor(
    folder: string,
    toolchain: Toolchain,
    fs: typeof import('node:fs'),
    crypto: typeof import('node:crypto'),
  ) {
    this.folder = folder;
    this.toolchain = toolchain;
    this.#fs = fs;
    this.#crypto = crypto;
  }

  /** It writes nothing. Rejects with the reason if this machine cannot have native kernels. */
  static async open(): Promise<KernelCache> {
    const toolchain = await findToolchain();
    const { resolve } = await loadNodeModule('node:path');
    const folder = resolve(globalThis.process.env.ULAM_NATIVE_CACHE || `${await cacheFolder()}/kernels`);
    return new KernelCache(
      folder,
      toolchain,
      await loadNodeModule('node:fs'),
      await loadNodeModule('node:crypto'),
    );
  }

  digestOf(content: string | Uint8Array): string {
    return this.#crypto.createHash('sha256').update(content).digest('hex');
  }

  pathOf({ settings, kernel }: NativeKernel['source']): string {
    const { edition, instructionSet } = this.toolchain;
    const { platform } = globalThis.process;
    return `${this.folder}/${instructionSet}-${this.digestOf([preludeHash, platform, edition, settings, kernel].join('\n')).slice(0, 32)}`;
  }

  /** Whoever can write to the cache can run code as its user. */
  checkPrivate(): void {
    const { uid, mode } = this.#fs.statSync(this.folder);
    if (uid !== globalThis.process.geteuid?.() || mode & 0o022)
      refuseNative(`others can write to the cache ${this.folder}. Make it your own, with the mode 700`);
  }

  /** Undefined if the entry is missing or damaged. */
  load(path: string): KernelAddon | undefined {
    const fs = this.#fs;
    if (!fs.existsSync(path)) return undefined;
    this.checkPrivate();
    if (!this.isWhole(path)) return undefined;
    const addon = openAddon<KernelAddon>(`${path}/${ADDON_FILE}`);
    // The entries that were used last are the last to be removed. A cache that is read-only loses none.
    fs.utimes(path, new Date(), new Date(), () => undefined);
    return addon;
  }

  isWhole(path: string): boolean {
    try {
      const [addon, digest] = [ADDON_FILE, DIGEST_FILE].map((file) =>
        this.#fs.readFileSync(`${path}/${file}`),
      );
      return this.digestOf(addon) === String(digest);
    } catch {
      return false;
    }
  }
}
