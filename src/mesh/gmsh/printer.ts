import { checkType, describe } from '../../support/check.js';

/** Gmsh reads every integer of MSH 2.2 into 32 bits, even from text. */
export const MAX_INT = 0x7fffffff;
/** Gmsh reads a name's line, quotes included, into 256 bytes. */
const LONGEST_NAME = 250;
const [LF, SPACE] = [10, 32];

/** The format has no escapes, so some names cannot be written. */
export function quote(label: string, name: string): string {
  checkType(label, name, 'string');
  if (/["\p{Cc}\p{Cs}]/u.test(name)) {
    throw new RangeError(
      `${label} cannot hold a double quote, a control character or half a surrogate pair; got ${describe(name)}.`,
    );
  }
  const { length } = new TextEncoder().encode(name);
  if (length > LONGEST_NAME) {
    throw new RangeError(`${label} must take at most ${LONGEST_NAME} bytes in UTF-8; got ${length}.`);
  }
  return `"${name}"`;
}

export function checkIds(label: string, ids: Float64Array, advice = ''): void {
  const bad = ids.findIndex((id) => !(Number.isInteger(id) && id >= 0 && id <= MAX_INT));
  if (bad < 0) return;
  throw new RangeError(
    `${label}[${bad}] must be an integer from 0 to ${MAX_INT} in MSH 2.2; got ${ids[bad]}.${advice}`,
  );
}

/** The shortest text that C and JavaScript both read back as this double. */
export function formatDouble(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
}

/** Collects a file's bytes. `lines` are always text; numbers are text or little-endian binary. */
export class Printer {
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);
  private length = 0;

  constructor(readonly isBinary: boolean) {}

  lines(...lines: (string | number)[]): void {
    const encoded = new TextEncoder().encode(`${lines.join('\n')}\n`);
    const at = this.extend(encoded.length);
    this.bytes.set(encoded, at);
  }

  int(value: number): void {
    if (!this.isBinary) return this.word(String(value));
    const at = this.extend(4);
    this.view.setInt32(at, value, true);
  }

  double(value: number): void {
    if (!this.isBinary) return this.word(formatDouble(value));
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  endRow(): void {
    if (!this.isBinary) this.bytes[this.length - 1] = LF;
  }

  endData(ending: string): void {
    this.lines(this.isBinary ? `\n${ending}` : ending);
  }

  finish(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }

  private word(text: string): void {
    const at = this.extend(text.length + 1);
    for (let i = 0; i < text.length; i++) this.bytes[at + i] = text.charCodeAt(i);
    this.bytes[at + text.length] = SPACE;
  }

  /** Returns where the new bytes begin. It may replace `bytes` and `view`. */
  private extend(extra: number): number {
    const at = this.length;
    this.length += extra;
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(2 * this.length);
      grown.set(this.bytes);
      [this.bytes, this.view] = [grown, new DataView(grown.buffer)];
    }
    return at;
  }
}
