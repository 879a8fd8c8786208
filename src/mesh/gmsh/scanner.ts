import { describe } from '../../support/check.js';
import { MeshError } from './errors.js';
import { unquote } from './names.js';

const [LF, CR, SPACE, HASH, DOLLAR, MINUS, DOT, SLASH, ZERO] = [10, 13, 32, 35, 36, 45, 46, 47, 48];
const MAX_INT = 0x7fffffff;
/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  1e20, 1e21, 1e22,
];
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A double's exact decimal form has at most 1,077 characters. */
const LONGEST_WORD = 1100;

/** An aligned copy of some rows. It stays in cache, and holds the largest element, which has 1,000 nodes. */
class Batch {
  readonly bytes = new Uint8Array(16_384);
  /** The low half of each value, then its high half. */
  readonly words = new Int32Array(this.bytes.buffer);
  readonly doubles = new Float64Array(this.bytes.buffer);
}

const isLittleEndianProcessor = (): boolean => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
const isBlank = (byte: number): boolean => byte === SPACE || (byte >= 9 && byte <= CR);

/**
 * Reads the values of an MSH file, and says where a bad one is. Even a binary file has its headings in text, so
 * numbers are text except between `beginData` and the section's end. Each method takes the name of what it expects.
 */
export class Scanner {
  /** The file's layout, from its header. */
  isBinaryFile = false;
  isLittleEndian = true;
  sizeBytes = 4;
  /** The heading of the open section. */
  section = '';
  /** The name of the field in the open section, once it is known. */
  field = '';
  /** Where the last value began. */
  mark = 0;
  private at = 0;
  private inBinary = false;
  private batch?: Batch;
  private counted = { at: 0, line: 1 };
  private readonly view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  fail(problem: string, at = this.mark): never {
    const place = this.isBinaryFile ? `byte ${at}` : `line ${this.lineOf(at)}`;
    const field = this.field && ` This section holds the field ${describe(this.field)}.`;
    throw new MeshError(
      `Cannot read the mesh at ${place}${this.section && `, in ${this.section}`}: ${problem}.${field}`,
    );
  }

  /** Skips blanks and comments, and returns the next byte, or -1 at the end of the file. */
  peek(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && isBlank(bytes[at])) at++;
    this.at = this.mark = at;
    if (at === bytes.length) return -1;
    const byte = bytes[at];
    return byte === HASH || byte === SLASH ? this.peekPastComments() : byte;
  }

  word(what: string): string {
    if (this.peek() < 0) this.endsEarly(what);
    const { bytes } = this;
    const limit = Math.min(bytes.length, this.at + LONGEST_WORD);
    let end = this.at;
    while (end < limit && !isBlank(bytes[end])) end++;
    const word = String.fromCharCode.apply(null, bytes.subarray(this.at, end) as unknown as number[]);
    if (word.length === LONGEST_WORD) this.fail(`expected ${what}, but found ${describe(word)}`);
    this.at = end;
    return word;
  }

  /** What is left of the current line, without blanks around it. */
  restOfLine(): string {
    this.mark = this.at;
    this.skipLine();
    try {
      return new TextDecoder('utf-8', { fatal: true }).decode(this.bytes.slice(this.mark, this.at)).trim();
    } catch {
      this.fail('this name is not in UTF-8. Save the file, or the geometry that it came from, as UTF-8');
    }
  }

  /** A name on a line of its own, without its quotes. */
  name(): string {
    if (this.peek() < 0) this.endsEarly('a name');
    return unquote(this, this.restOfLine());
  }

  /** A signed 32-bit integer. */
  int(what: string): number {
    if (this.inBinary) return this.view.getInt32(this.take(4, what), this.isLittleEndian);
    const isNegative = this.peek() === MINUS;
    if (isNegative) this.at++;
    const value = this.digits(what);
    if (value > MAX_INT) this.unexpected(what);
    return isNegative ? -value | 0 : value;
  }

  /** An integer from 0 to 2⁵³ − 1, which a binary file holds in `width` bytes. */
  size(what: string, width = this.sizeBytes): number {
    if (!this.inBinary) {
      this.peek();
      return this.digits(what);
    }
    const { view, isLittleEndian } = this;
    const at = this.take(width, what);
    if (width === 4) {
      const value = view.getInt32(at, isLittleEndian);
      return value >= 0 ? value : this.fail(`expected ${what}, but found ${value}`);
    }
    const low = view.getUint32(isLittleEndian ? at : at + 4, isLittleEndian);
    const high = view.getUint32(isLittleEndian ? at + 4 : at, isLittleEndian);
    if (high > 0x1fffff) this.fail(`expected ${what}, but found ${view.getBigUint64(at, isLittleEndian)}`);
    return high === 0 ? low : high * 0x100000000 + low;
  }

  /** The number of items to follow, each of at least so many values. It is safe to allocate that many. */
  count(items: string, valuesEach: number): number {
    const count = this.size(`the number of ${items}`);
    this.checkRoom(count, items, valuesEach);
    return count;
  }

  checkRoom(count: number, items: string, valuesEach: number): void {
    // No value takes less than a digit and a blank.
    const left = this.bytes.length - this.at;
    if (2 * count * valuesEach <= left) return;
    this.fail(
      `${count} ${items} cannot fit in the ${left} bytes left. The file is cut short, or the count is wrong`,
    );
  }

  dimension(): number {
    const dim = this.int('a dimension');
    return dim >= 0 && dim <= 3 ? dim : this.fail(`expected a dimension from 0 to 3, but found ${dim}`);
  }

  double(what: string): number {
    if (this.inBinary) return this.view.getFloat64(this.take(8, what), this.isLittleEndian);
    const isNegative = this.peek() === MINUS;
    const { bytes } = this;
    const start = isNegative ? this.at + 1 : this.at;
    let at = start;
    let point = -1;
    let whole = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
      else if (bytes[at] === DOT && point < 0) point = at;
      else break;
    }
    // Clinger (1990): the quotient of two exact doubles is correctly rounded.
    const places = point < 0 ? 0 : at - point - 1;
    const isExact = whole <= Number.MAX_SAFE_INTEGER && places < POWERS_OF_TEN.length;
    if (!isExact || at - start <= (point < 0 ? 0 : 1) || !isBlank(bytes[at])) return this.anyDouble(what);
    this.at = at;
    return (isNegative ? -whole : whole) / POWERS_OF_TEN[places];
  }

  /**
   * A short cut through little-endian MSH 4.1, whose rows hold `width` values of eight bytes. It offers `copy`
   * batches until one is declined, and returns the number of rows taken. The rest are for the methods that check.
   */
  copyRows(rows: number, width: number, copy: (batch: Batch, done: number, rows: number) => boolean): number {
    if (!this.inBinary || !this.isLittleEndian || this.sizeBytes !== 8 || !isLittleEndianProcessor())
      return 0;
    const batch = (this.batch ??= new Batch());
    const rowBytes = 8 * width;
    const total = Math.min(rows, Math.floor((this.bytes.length - this.at) / rowBytes));
    let done = 0;
    while (done < total) {
      const offered = Math.min(total - done, Math.floor(batch.bytes.length / rowBytes));
      const end = this.at + offered * rowBytes;
      batch.bytes.set(this.bytes.subarray(this.at, end));
      if (!copy(batch, done, offered)) break;
      this.at = end;
      done += offered;
    }
    return done;
  }

  isAtLineEnd(): boolean {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === 9) this.at++;
    return this.at === bytes.length || bytes[this.at] === LF || bytes[this.at] === CR || this.isAtComment();
  }

  /** In text, a row with a value too many or too few would otherwise shift all that follow. */
  endRow(): void {
    if (this.inBinary || this.isAtLineEnd()) return;
    this.fail('this line has too many values, or the one before it has too few', this.at);
  }

  /** In a binary file, what follows the current line is binary. */
  beginData(): void {
    if (!this.isBinaryFile) return;
    this.endRow();
    if (this.bytes[this.at] === CR) this.at++;
    if (this.bytes[this.take(1, 'binary data')] !== LF) this.fail('expected a line break');
    this.inBinary = true;
  }

  /** Opens the next section and returns its heading, or nothing at the end of the file. Like Gmsh, it passes over other text. */
  openSection(): string | undefined {
    const isFirst = this.at === 0;
    const what = isFirst ? '$MeshFormat, with which a Gmsh file begins' : 'a heading such as $Nodes';
    if (this.peek() < 0) return undefined;
    const start = this.at;
    while (this.peek() >= 0 && this.bytes[this.at] !== DOLLAR) this.skipLine();
    if (this.peek() < 0) {
      if (!isFirst) return undefined;
      this.mark = start;
      this.unexpected(what);
    }
    const heading = this.word(what);
    if (/^\$(?!End)[!-~]{1,100}$/.test(heading)) return (this.section = heading);
    if (isFirst) this.mark = start;
    return this.unexpected(what);
  }

  closeSection(ending: string): void {
    this.inBinary = false;
    if (this.word(ending) !== ending) this.unexpected(ending);
    this.section = this.field = '';
  }

  /** Leaves the damaged section that began at `start`: past its ending, or up to the next heading if it has none. */
  abandonSection(start: number, ending: string): void {
    const { bytes } = this;
    this.inBinary = false;
    this.section = this.field = '';
    for (let at = start; (at = bytes.indexOf(DOLLAR, at + 1)) >= 0;) {
      const [heading] =
        /^\$[A-Z][A-Za-z]{3,}(?=\s|$)/.exec(String.fromCharCode(...bytes.subarray(at, at + 40))) ?? [];
      if (!heading || !(this.isBinaryFile || isBlank(bytes[at - 1]))) continue;
      this.at = heading === ending ? at + ending.length : at;
      if (heading === ending || !heading.startsWith('$End')) return;
    }
    this.at = bytes.length;
  }

  /** Moves to just before the ending. */
  skipTo(ending: string): void {
    const { bytes } = this;
    const wanted = new TextEncoder().encode(ending);
    for (let at = this.at; (at = bytes.indexOf(DOLLAR, at)) >= 0; at++) {
      const end = at + wanted.length;
      const isAlone =
        (this.isBinaryFile || isBlank(bytes[at - 1])) && (end === bytes.length || isBlank(bytes[end]));
      if (isAlone && wanted.every((byte, i) => bytes[at + i] === byte)) {
        this.at = at;
        return;
      }
    }
    this.fail(`the file ends before ${ending}`);
  }

  private isAtComment(): boolean {
    const { bytes, at } = this;
    return bytes[at] === HASH || (bytes[at] === SLASH && bytes[at + 1] === SLASH);
  }

  private peekPastComments(): number {
    const { bytes } = this;
    while (this.isAtComment()) {
      this.skipLine();
      while (this.at < bytes.length && isBlank(bytes[this.at])) this.at++;
    }
    this.mark = this.at;
    return this.at < bytes.length ? bytes[this.at] : -1;
  }

  private skipLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LF && bytes[this.at] !== CR) this.at++;
  }

  private take(length: number, what: string): number {
    const { at } = this;
    this.mark = at;
    if (at + length > this.bytes.length) this.endsEarly(what);
    this.at = at + length;
    return at;
  }

  private digits(what: string): number {
    const { bytes } = this;
    let { at } = this;
    let value = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = 10 * value + digit;
    }
    const isWhole = at > this.at && (at === bytes.length || isBlank(bytes[at]));
    if (!isWhole || value > Number.MAX_SAFE_INTEGER) this.unexpected(what);
    this.at = at;
    return value;
  }

  private anyDouble(what: string): number {
    const word = this.word(what);
    if (DECIMAL.test(word)) return Number(word);
    // As C prints them.
    if (/^[+-]?nan(\(\w*\))?$/i.test(word)) return NaN;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
    return this.unexpected(what);
  }

  private unexpected(what: string): never {
    this.at = this.mark;
    return this.fail(`expected ${what}, but found ${describe(this.word(what))}`);
  }

  private endsEarly(what: string): never {
    return this.fail(`the file ends before ${what}`);
  }

  private lineOf(end: number): number {
    const { bytes } = this;
    // Going on from the last count keeps a file with many damaged sections quick.
    let { at, line } = this.counted.at <= end ? this.counted : { at: 0, line: 1 };
    for (; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
    this.counted = { at, line };
    return line;
  }
}
