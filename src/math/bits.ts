const view = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** The sign, exponent and top 20 mantissa bits of a double. */
export function highWord(x: number): number {
  view.setFloat64(0, x, true);
  return view.getInt32(4, true);
}

const LEAST_EXPONENT = -1074;

function allPowers(): Float64Array {
  const powers = new Float64Array(1025 - LEAST_EXPONENT);
  for (let i = 0, power = Number.MIN_VALUE; i < powers.length; i++, power *= 2) powers[i] = power;
  return powers;
}

/** A table, because reading a double whose halves were just written stalls the processor. */
const POWERS = /* @__PURE__ */ allPowers();

/** Exact for integers from -1074 to 1023. At 1024 it is Infinity. */
export function powerOfTwo(exponent: number): number {
  return POWERS[exponent - LEAST_EXPONENT];
}
