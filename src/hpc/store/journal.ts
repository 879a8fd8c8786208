// The changes since the HDF5 file was last replaced, as records that are only ever appended.
import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, writeSync } from 'node:fs';
import { bytesOf, checksum } from './checksum.js';
import { type StoreError, damaged, hasCode } from './errors.js';
import { decodeJson, encodeJson } from './exact-json.js';
import { openFile, readAt, removeFile, syncFolderOf } from './files.js';

const MAGIC = 'ulam journal 1\n';
/** Five 32-bit words: the text's bytes and checksum, the numbers' count and checksum, and its own checksum. */
const HEADER_BYTES = 20;
const WINDOW_BYTES = 1 << 16;
const SYNC_MILLISECONDS = 5000;

interface JournalRecord<Entry> {
  readonly entry: Entry;
  /** Read on demand, so that a scan can pass over other levels' samples. */
  numbers(): Float64Array;
}

/** A record that could not be read whole and intact. `end` is where the next would start. */
class BadRecord extends Error {
  constructor(readonly end: number) {
    super();
  }
}

export class Journal<Entry> {
  readonly path: string;
  #descriptor: number;
  #isWritable = false;
  /** Where the last whole record ends. */
  #end = MAGIC.length;
  #window: { start: number; bytes: Buffer } = { start: 0, bytes: Buffer.alloc(0) };
  #syncedAt = performance.now();

  private constructor(path: string, descriptor: number) {
    this.path = path;
    this.#descriptor = descriptor;
  }

  /** Undefined if there is none. Call `replay` next. */
  static open<Entry>(path: string): Journal<Entry> | undefined {
    try {
      return new Journal(path, openFile(path, 'r'));
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return undefined;
      throw error;
    }
  }

  /** An old journal is unlinked, not emptied, because a reader may have it open. */
  static create<Entry>(path: string, mode: number): Journal<Entry> {
    removeFile(path);
    const journal = new Journal<Entry>(path, openFile(path, 'wx+', mode));
    journal.#isWritable = true;
    try {
      journal.#write(Buffer.from(MAGIC), 0);
      syncFolderOf(path);
    } catch (error) {
      journal.close();
      throw error;
    }
    return journal;
  }

  /** True also if a crash has left only a part of its first line, or zeros. */
  get isRecognised(): boolean {
    return (
      MAGIC.startsWith(readAt(this.#descriptor, 0, MAGIC.length).toString('latin1')) ||
      this.#isBlank(0, fstatSync(this.#descriptor).size)
    );
  }

  /** Checks and yields every record, up to a torn tail. */
  *replay(): Generator<{ entry: Entry; numbers: Float64Array }> {
    const { size } = fstatSync(this.#descriptor);
    if (!this.isRecognised) throw damaged(this.path, 'it does not start as a journal of this format does');
    try {
      while (this.#end < size) {
        const { entry, numbers, end } = this.#recordAt(this.#end, size);
        yield { entry, numbers: numbers() };
        this.#end = end;
      }
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      // A kill cuts the last record short. A loss of power may leave zeros after it.
      if (!this.#isBlank(error.end, size)) throw this.#damagedAt(this.#end);
    }
  }

  /** The records that have been replayed or appended. */
  *records(): Generator<JournalRecord<Entry>> {
    for (let position = MAGIC.length; position < this.#end;) {
      const start = position;
      const { entry, numbers, end } = this.#insist(start, () => this.#recordAt(start, this.#end));
      yield { entry, numbers: () => this.#insist(start, numbers) };
      position = end;
    }
  }

  append(entry: Entry, numbers: Float64Array): void {
    if (!this.#isWritable) this.#reopenForWriting();
    const text = encodeJson(entry);
    const header = Buffer.allocUnsafe(HEADER_BYTES);
    const words = [text.length, checksum(text), numbers.length, checksum(numbers)];
    words.forEach((word, k) => header.writeUInt32LE(word, 4 * k));
    header.writeUInt32LE(checksum(header.subarray(0, 16), this.#end >>> 0), 16);
    const parts = [header, text, bytesOf(numbers)];
    let position = this.#end;
    for (const part of numbers.byteLength < WINDOW_BYTES ? [Buffer.concat(parts)] : parts) {
      this.#write(part, position);
      position += part.length;
    }
    if (performance.now() - this.#syncedAt >= SYNC_MILLISECONDS) this.sync();
    this.#end = position;
  }

  sync(): void {
    if (this.#isWritable) fdatasyncSync(this.#descriptor);
    this.#syncedAt = performance.now();
  }

  close(): void {
    closeSync(this.#descriptor);
  }

  #reopenForWriting(): void {
    const descriptor = openFile(this.path, 'r+');
    this.close();
    this.#descriptor = descriptor;
    ftruncateSync(descriptor, this.#end);
    this.#window = { start: 0, bytes: Buffer.alloc(0) };
    this.#isWritable = true;
  }

  #write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;)
      done += writeSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
  }

  #recordAt(start: number, limit: number): JournalRecord<Entry> & { end: number } {
    const textStart = start + HEADER_BYTES;
    const header = this.#read(start, HEADER_BYTES, limit);
    // The position is part of the checksum, so a record that was moved or repeated does not pass.
    if (textStart > limit || header.length < HEADER_BYTES) throw new BadRecord(limit);
    if (checksum(header.subarray(0, 16), start >>> 0) !== header.readUInt32LE(16))
      throw new BadRecord(textStart);
    const [textBytes, textChecksum, count, numbersChecksum] = [0, 4, 8, 12].map((at) =>
      header.readUInt32LE(at),
    );
    const end = textStart + textBytes + 8 * count;
    if (end > limit) throw new BadRecord(end);
    const checked = (position: number, length: number, expected: number): Buffer => {
      const bytes = this.#read(position, length, limit);
      if (bytes.length < length || checksum(bytes) !== expected) throw new BadRecord(end);
      return bytes;
    };
    const numbers = (): Float64Array => {
      const bytes = checked(textStart + textBytes, 8 * count, numbersChecksum);
      // What comes from the window is neither aligned nor the caller's own.
      return new Float64Array(bytes.length > WINDOW_BYTES ? bytes.buffer : new Uint8Array(bytes).buffer);
    };
    return { entry: decodeJson(checked(textStart, textBytes, textChecksum)), numbers, end };
  }

  /** Small reads share a window, so that small records do not each take three calls to the system. */
  #read(position: number, length: number, limit: number): Buffer {
    if (length > WINDOW_BYTES) return readAt(this.#descriptor, position, length);
    const { start, bytes } = this.#window;
    if (position >= start && position + length <= start + bytes.length)
      return bytes.subarray(position - start, position - start + length);
    const size = Math.min(WINDOW_BYTES, limit - position);
    this.#window = { start: position, bytes: readAt(this.#descriptor, position, size) };
    return this.#window.bytes.subarray(0, length);
  }

  #isBlank(start: number, end: number): boolean {
    for (let position = start; position < end; position += WINDOW_BYTES) {
      const bytes = readAt(this.#descriptor, position, Math.min(WINDOW_BYTES, end - position));
      if (bytes.some((byte) => byte !== 0)) return false;
    }
    return true;
  }

  #insist<T>(position: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof BadRecord ? this.#damagedAt(position) : error;
    }
  }

  #damagedAt(position: number): StoreError {
    const remedy = `Cut the file to ${position} bytes to keep the changes before it`;
    return damaged(this.path, `the record at byte ${position} does not match its checksum. ${remedy}`);
  }
}
