import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pathToFileURL } from 'node:url';
import { WebGpuBackend } from 'ulam';
import { missing, needTool } from '../../support/tools.js';

const DRIVERS = {
  SwiftShader: '/usr/lib/chromium/vk_swiftshader_icd.json',
  lavapipe: '/usr/share/vulkan/icd.d/lvp_icd.x86_64.json',
};

/** The environment in which Vulkan has only this driver. */
export function vulkanEnvironment(context, driver = 'SwiftShader') {
  const hasLoader = ['x86_64', 'aarch64'].some((arch) =>
    existsSync(`/usr/lib/${arch}-linux-gnu/libvulkan.so.1`),
  );
  if (!hasLoader || !existsSync(DRIVERS[driver]))
    missing(
      context,
      `${driver} is not installed; on Debian, it needs chromium, libvulkan1 and mesa-vulkan-drivers`,
    );
  return { VK_ICD_FILENAMES: DRIVERS[driver], XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir() };
}

let dawn;

/** Dawn, in this process. */
export async function swiftShader(context) {
  Object.assign(process.env, vulkanEnvironment(context));
  return (dawn ??= (await import(pathToFileURL(needTool(context, 'webgpu/index.js')).href)).create([]));
}

export async function webGpuBackend(context, options) {
  return new WebGpuBackend({ gpu: await swiftShader(context), ...options });
}

/** SwiftShader with devices of its own. `change` may replace their methods, and `info` is what the adapter claims. */
export async function changedGpu(context, change, info) {
  const gpu = await swiftShader(context);
  return {
    async requestAdapter(options) {
      const adapter = await gpu.requestAdapter(options);
      const requestDevice = async () => {
        const device = await adapter.requestDevice();
        change(device);
        return device;
      };
      return { info: info ?? adapter.info, requestDevice };
    },
  };
}

/** Has `wrapper` called with the original method and its arguments. */
export function wrap(object, method, wrapper) {
  const original = object[method].bind(object);
  Object.defineProperty(object, method, {
    configurable: true,
    value: (...args) => wrapper(original, ...args),
  });
}
