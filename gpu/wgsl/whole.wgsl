// Whole numbers with JavaScript's range. A vec2u is a 64-bit integer, low word first, of at most 2^53 in size.
// One that is larger, not finite, or made from a large f32 is "rough": an f32 under the high word ROUGH.
// Where a variable may hold either, a fraction is rough too.
// Drivers paste in every call, and early returns make that slow to compile, so there are none.

fn isExact(a: vec2u) -> bool { return a.y != ROUGH; }
fn areExact(a: vec2u, b: vec2u) -> bool { return isExact(a) & isExact(b); }
fn isNegative(a: vec2u) -> bool { return a.y >= 0x80000000u; }
fn rough(x: f32) -> vec2u { return vec2u(bitcast<u32>(x), ROUGH); }

fn wholeOfInt(a: i32) -> vec2u { return bitcast<vec2u>(vec2i(a, a >> 31u)); }

// `x` has no fraction.
fn wholeOfReal(x: f32) -> vec2u { return select(rough(x), wholeOfInt(i32(x)), keepsUnits(x)); }

// The low word is read as signed, so that nothing cancels in a small negative number.
fn realOfWhole(a: vec2u) -> f32 {
  let exact = f32(bitcast<i32>(a.y + (a.x >> 31u))) * 0x1p32f + f32(bitcast<i32>(a.x));
  return select(bitcast<f32>(a.x), exact, isExact(a));
}

fn indexOfWhole(a: vec2u) -> i32 { return select(i32(bitcast<f32>(a.x)), bitcast<i32>(a.x), isExact(a)); }

// JavaScript's ToInt32.
fn intOfWhole(a: vec2u) -> i32 {
  let x = bitcast<f32>(a.x);
  hasLostDigits |= !isExact(a) & isBounded(x) & !keepsUnits(x);
  return select(select(0, i32(x), isBounded(x)), bitcast<i32>(a.x), isExact(a));
}

fn sum64(a: vec2u, b: vec2u) -> vec2u { return a + b + vec2u(0u, u32(a.x + b.x < a.x)); }
fn negative64(a: vec2u) -> vec2u { return sum64(~a, vec2u(1u, 0u)); }
fn signed64(a: vec2u, negate: bool) -> vec2u { return select(a, negative64(a), negate); }
fn less64(a: vec2u, b: vec2u) -> bool { return isNegative(sum64(a, negative64(b))); }

fn negateWhole(a: vec2u) -> vec2u { return select(a ^ vec2u(0x80000000u, 0u), negative64(a), isExact(a)); }
fn absWhole(a: vec2u) -> vec2u { return select(a & vec2u(0x7fffffffu, ROUGH), signed64(a, isNegative(a)), isExact(a)); }

// A rough `b` puts the sum out of range too.
fn addWhole(a: vec2u, b: vec2u) -> vec2u {
  let sum = sum64(a, b);
  return select(rough(realOfWhole(a) + realOfWhole(b)), sum, isExact(a) & (sum.y + 0x200000u < 0x400000u));
}

fn subtractWhole(a: vec2u, b: vec2u) -> vec2u { return addWhole(a, negateWhole(b)); }

fn multiplyWhole(a: vec2u, b: vec2u) -> vec2u {
  let estimate = realOfWhole(a) * realOfWhole(b);
  let product = vec2u(a.x * b.x, mulhi(a.x, b.x) + a.x * b.y + a.y * b.x);
  return select(rough(estimate), product, areExact(a, b) & (abs(estimate) < 9.0071e15));
}

fn lessWhole(a: vec2u, b: vec2u) -> bool {
  return select((realOfWhole(a) < realOfWhole(b)), less64(a, b), areExact(a, b));
}

fn lessOrEqualWhole(a: vec2u, b: vec2u) -> bool {
  return select((realOfWhole(a) <= realOfWhole(b)), !less64(b, a), areExact(a, b));
}

fn isVoid(a: vec2u) -> bool { return !isExact(a) & isNotNumber(bitcast<f32>(a.x)); }

fn equalWhole(a: vec2u, b: vec2u) -> bool {
  return select((realOfWhole(a) == realOfWhole(b)) & !isVoid(a), all(a == b), areExact(a, b));
}

fn minWhole(a: vec2u, b: vec2u) -> vec2u { return select(b, a, lessWhole(a, b) | isVoid(a)); }
fn maxWhole(a: vec2u, b: vec2u) -> vec2u { return select(b, a, lessWhole(b, a) | isVoid(a)); }

fn canDivide(a: vec2u, b: vec2u) -> bool { return areExact(a, b) & ((b.x | b.y) != 0u); }

// The quotient and the remainder of their sizes. The loop turns only for numbers beyond 32 bits.
fn longDivision(a: vec2u, b: vec2u) -> vec4u {
  var digits = signed64(a, isNegative(a));
  let divisor = signed64(b, isNegative(b));
  let isLong = canDivide(a, b) & ((digits.y | divisor.y) != 0u);
  let quick = digits.x / divisor.x;
  var rest = vec2u(select(digits.x - quick * divisor.x, 0u, isLong), 0u);
  digits.x = select(quick, digits.x, isLong);
  for (var turn = select(0, 64, isLong); turn > 0; turn--) {
    rest = sum64(rest, rest) | vec2u(digits.y >> 31u, 0u);
    let reduced = sum64(rest, negative64(divisor));
    digits = sum64(digits, digits) | vec2u(u32(!isNegative(reduced)), 0u);
    rest = select(reduced, rest, isNegative(reduced));
  }
  return vec4u(digits, rest);
}

// Rounds down for a direction of -1, up for 1, and towards zero for 0.
fn quotientWhole(a: vec2u, b: vec2u, direction: i32) -> vec2u {
  let parts = longDivision(a, b);
  let negative = isNegative(a) != isNegative(b);
  let outwards = ((parts.z | parts.w) != 0u) & (direction == select(1, -1, negative));
  let exact = signed64(sum64(parts.xy, vec2u(u32(outwards), 0u)), negative);
  let x = divideReal(realOfWhole(a), realOfWhole(b));
  let rounded = select(floor(x), ceil(x), (direction > 0) | ((direction == 0) & (x < 0.0)));
  return select(wholeOfReal(rounded), exact, canDivide(a, b));
}

// The floor of a / 2^bits, for 1 to 31 bits.
fn shiftWhole(a: vec2u, bits: u32) -> vec2u {
  let exact = vec2u((a.x >> bits) | (a.y << (32u - bits)), bitcast<u32>(bitcast<i32>(a.y) >> bits));
  return select(wholeOfReal(floor(bitcast<f32>(a.x) / f32(1u << bits))), exact, isExact(a));
}

fn remainderWhole(a: vec2u, b: vec2u) -> vec2u {
  // Neither has a fraction, so a rough one that has its units is as good as exact.
  let top = select(wholeOfReal(bitcast<f32>(a.x)), a, isExact(a));
  let bottom = select(wholeOfReal(bitcast<f32>(b.x)), b, isExact(b));
  let isUndefined = !isBounded(realOfWhole(a)) | isVoid(b) | all(bottom == vec2u());
  let isBelow = abs(realOfWhole(a)) < abs(realOfWhole(b));
  hasLostDigits |= !isUndefined & !isBelow & !areExact(top, bottom);
  let exact = signed64(longDivision(top, bottom).zw, isNegative(top));
  return select(select(a, exact, areExact(top, bottom)), rough(notNumber()), isUndefined);
}
