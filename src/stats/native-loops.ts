// A native kernel brings faster forms of the hot loops, in native/statistics.h. They give the same bits.
import withAddons from 'virtual:with-addons';

/** `low`, `scale` and `size` are those of a grid. */
export interface NativeLoops {
  /** Writes the seven numbers of `sumLeaf`. */
  sumLeaf(values: Float64Array, out: Float64Array): void;
  /** Returns how many values it has put in `near`, or -1 if they do not fit. */
  sift(
    values: Float64Array,
    low: number,
    scale: number,
    size: number,
    table: Uint32Array,
    near: Float64Array,
  ): number;
  countBins(
    values: Float64Array,
    low: number,
    scale: number,
    size: number,
    guide: Uint16Array,
    edges: Float64Array,
    counts: Float64Array,
  ): void;
}

/** The loops take whole vectors. */
const STEP = 16;

let current: NativeLoops | undefined;

/** `work` must be synchronous, so that no other run comes to use them. */
export function withNativeLoops<T>(loops: NativeLoops | undefined, work: () => T): T {
  const before = current;
  current = loops;
  try {
    return work();
  } finally {
    current = before;
  }
}

export function nativeLoopsFor({ length }: Float64Array): NativeLoops | undefined {
  return withAddons && length > 0 && length % STEP === 0 ? current : undefined;
}
