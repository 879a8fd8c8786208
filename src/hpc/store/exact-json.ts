// JSON as UTF-8, with the numbers that JSON would change written as { "float64": "-0" }.

function wrap(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { float64: '-0' };
  return typeof value === 'number' && !Number.isFinite(value) ? { float64: String(value) } : value;
}

function unwrap(_key: string, value: unknown): unknown {
  return typeof value === 'object' && value !== null && 'float64' in value ? Number(value.float64) : value;
}

export function encodeJson(value: unknown): Uint8Array {
  return Buffer.from(JSON.stringify(value, wrap));
}

export function decodeJson<T>(bytes: Uint8Array): T {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  return JSON.parse(text, text.includes('"float64"') ? unwrap : undefined) as T;
}
