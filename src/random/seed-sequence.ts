// NumPy's SeedSequence (after O'Neill's seed_seq_fe), bit for bit, with its default pool of four words.
import { checkKeys, checkNumber, describe, isList } from '../support/check.js';

/** The seed of a {@link SeedSequence}: a non-negative safe integer or bigint, or an array of those. */
export type Entropy = number | bigint | readonly (number | bigint)[];

const POOL_SIZE = 4;

export function checkEntropy(name: string, value: unknown): bigint {
  const exact = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (exact && (value as number | bigint) >= 0) return BigInt(value as number | bigint);
  const Failure = typeof value === 'number' || typeof value === 'bigint' ? RangeError : TypeError;
  throw new Failure(
    `${name} must be an integer from 0 to 2^53 - 1, or a non-negative bigint; got ${describe(value)}.`,
  );
}

function systemEntropy(): bigint {
  const [high, low] = crypto.getRandomValues(new BigUint64Array(2));
  return (high << 64n) | low;
}

/** Least significant first; zero is one word. */
function toWords(value: bigint): number[] {
  const words = [];
  do words.push(Number(value & 0xffffffffn));
  while ((value >>= 32n) > 0n);
  return words;
}

function createHash(constant: number, multiplier: number): (word: number) => number {
  return (word) => {
    word ^= constant;
    constant = Math.imul(constant, multiplier);
    word = Math.imul(word, constant);
    return word ^ (word >>> 16);
  };
}

function mixPool(words: number[]): number[] {
  const hash = createHash(0x43b0d7e5, 0x931e8875);
  const pool = words.slice(0, POOL_SIZE).map(hash);
  const absorb = (target: number, word: number): void => {
    const mixed = Math.imul(0xca01f9dd, pool[target]) - Math.imul(0x4973f715, hash(word));
    pool[target] = mixed ^ (mixed >>> 16);
  };
  for (let source = 0; source < words.length; source++) {
    for (let target = 0; target < POOL_SIZE; target++) {
      if (source !== target) absorb(target, source < POOL_SIZE ? pool[source] : words[source]);
    }
  }
  return pool;
}

/**
 * Turns a seed into well-mixed 32-bit words, and into any number of independent child sequences. It gives
 * the same bits as NumPy's `SeedSequence`.
 *
 * @example
 * ```js
 * import { SeedSequence } from 'ulam';
 *
 * const [first, second] = new SeedSequence(42).spawn(2);
 * console.log(first.generateState(2), second.generateState(2));
 * ```
 */
export class SeedSequence {
  /** The seed that was given, or that the system chose. */
  readonly entropy: bigint | readonly bigint[];
  /** This sequence's place among the seed's descendants: `[]` for the root, and `[2]` for its third child. */
  readonly spawnKey: readonly number[];
  readonly #pool: number[];
  #spawned = 0;

  /**
   * Without `entropy`, 128 bits come from the system. Throws `RangeError` for a negative or fractional
   * seed.
   */
  constructor(
    entropy: Entropy = systemEntropy(),
    options: {
      /** Makes the descendant at this place. Default `[]`, the root. */
      spawnKey?: readonly number[];
    } = {},
  ) {
    checkKeys('the SeedSequence options', options, ['spawnKey']);
    const { spawnKey = [] } = options;
    if (!isList(spawnKey)) throw new TypeError(`spawnKey must be an array; got ${describe(spawnKey)}.`);
    this.entropy = isList(entropy)
      ? Array.from(entropy, (part, i) => checkEntropy(`entropy[${i}]`, part))
      : checkEntropy('entropy', entropy);
    this.spawnKey = Array.from(spawnKey, (part, i) =>
      checkNumber(`spawnKey[${i}]`, part, { integer: true, min: 0, max: Number.MAX_SAFE_INTEGER }),
    );
    const words = [this.entropy].flat().flatMap(toWords);
    while (words.length < POOL_SIZE) words.push(0);
    this.#pool = mixPool([...words, ...this.spawnKey.map(BigInt).flatMap(toWords)]);
  }

  /** Returns `n` new independent children, at most 1e6. A later call gives different ones. */
  spawn(n: number): SeedSequence[] {
    checkNumber('n', n, { integer: true, min: 0, max: 1e6 });
    return Array.from(
      { length: n },
      () => new SeedSequence(this.entropy, { spawnKey: [...this.spawnKey, this.#spawned++] }),
    );
  }

  /**
   * Returns `n` well-mixed 32-bit words, at most 1e8, for seeding a generator. Every call starts with the
   * same words.
   */
  generateState(n: number): Uint32Array {
    checkNumber('n', n, { integer: true, min: 0, max: 1e8 });
    const hash = createHash(0x8b51f9dd, 0x58f38ded);
    return new Uint32Array(n).map((_, i) => hash(this.#pool[i % POOL_SIZE]));
  }
}
