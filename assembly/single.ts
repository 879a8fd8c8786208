// The main stream for a compiled kernel that computes one sample at a time. Its words lie one after another, and are
// still made four lanes at once: first for many samples together, and later for stretches of one sample.
import { CURSOR_LIMIT } from './cursors';
import { resetSide } from './side';
import { nextSingle, sampleHigh, samplesLeft, withNormals } from './stream';
import { NORMALS, WINDOW_SLOTS } from './window';
import { firstWords, laterWords } from './words';

const BLOCK: u32 = 16;
const FIRST_WORDS = memory.data(NORMALS + 8192, 64);
const LATER_WORDS = FIRST_WORDS + 4096;
const MAX_BLOCKS: u32 = 64;

let sample: f64 = 0;
let nextFirst: u32 = 0;
let firstEnd: u32 = 0;
let firstBytes: u32 = 0;
let windowStart: u32 = 0;
/** The sample's words before the window. */
let wordsBefore: u64 = 0;
/** A running mean of the words that a sample takes, in 256ths. It sizes windows, and affects only speed. */
let usualWords: i64 = 0;

@inline function usualBlocks(): u32 {
  return <u32>min<i64>((usualWords + 1023) >> 10, 4 * MAX_BLOCKS);
}

function makeFirstWords(): void {
  const blocks = min(usualBlocks() + 1, MAX_BLOCKS / 2);
  const count = 4 * min(WINDOW_SLOTS / blocks, (samplesLeft() + 3) >> 2);
  firstWords(FIRST_WORDS, withNormals ? NORMALS : 0, sample, count, blocks);
  firstBytes = BLOCK * blocks;
  nextFirst = <u32>FIRST_WORDS;
  firstEnd = nextFirst + count * firstBytes;
}

/** Takes the last sample's cursor, or 0 for a call's first sample, and returns the next sample's. */
export function beginSample(cursor: u32): u32 {
  if (cursor == 0) nextFirst = firstEnd;
  else usualWords += (((<i64>wordsBefore + (cursor - windowStart) / 4) << 8) - usualWords) >> 4;
  sample = <f64>(((<u64>sampleHigh) << 32) | nextSingle());
  if (nextFirst == firstEnd) makeFirstWords();
  windowStart = nextFirst;
  wordsBefore = 0;
  store<u32>(CURSOR_LIMIT, (nextFirst += firstBytes));
  resetSide();
  return windowStart;
}

/** Makes a window with at least `words` words, up to 64, beyond the cursor. Returns the cursor in it. */
export function refillSample(cursor: u32, words: u32): u32 {
  const used = wordsBefore + (cursor - windowStart) / 4;
  const wanted = max((words + 6) >> 2, min(usualBlocks() / 2 + <u32>min<u64>(used >> 5, MAX_BLOCKS), MAX_BLOCKS));
  const blocks = (wanted + 3) & ~3;
  laterWords(LATER_WORDS, withNormals ? NORMALS : 0, sample, <f64>(used >> 2), blocks);
  windowStart = <u32>LATER_WORDS;
  wordsBefore = used & ~3;
  store<u32>(CURSOR_LIMIT, windowStart + BLOCK * blocks);
  return windowStart + 4 * (<u32>used & 3);
}
