// Jest's jsdom environment hides these globals, though Node has them. The build gives the packages' code these in their place.
import { nodeModuleNow } from './runtime.js';

function find<Name extends keyof typeof globalThis>(name: Name): (typeof globalThis)[Name] {
  return globalThis[name] ?? nodeModuleNow('node:vm')?.runInThisContext(name);
}

export const TextDecoder = /* @__PURE__ */ find('TextDecoder');
export const TextEncoder = /* @__PURE__ */ find('TextEncoder');
export const structuredClone = /* @__PURE__ */ find('structuredClone');
