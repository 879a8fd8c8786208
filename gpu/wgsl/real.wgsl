// JavaScript's operations in f32. A driver may assume that there is no NaN or infinity, so tests for them
// read the bits. INFINITY is the place of one in the data, since a constant one does not compile.

fn sizeBits(x: f32) -> u32 { return bitcast<u32>(x) & 0x7fffffffu; }
fn isNotNumber(x: f32) -> bool { return sizeBits(x) > 0x7f800000u; }
fn isBounded(x: f32) -> bool { return sizeBits(x) < 0x7f800000u; }
fn infinity() -> f32 { return bitcast<f32>(data[INFINITY]); }
fn notNumber() -> f32 { return bitcast<f32>(data[INFINITY] | 0x400000u); }

// Up to 2^24, every integer is an f32.
fn keepsUnits(x: f32) -> bool { return sizeBits(x) <= 0x4b800000u; }

fn minReal(a: f32, b: f32) -> f32 { return select(b, a, (a < b) | isNotNumber(a)); }
fn maxReal(a: f32, b: f32) -> f32 { return select(b, a, (a > b) | isNotNumber(a)); }

// A device may be a few units off, but a whole quotient or root must come out whole.
fn divideReal(a: f32, b: f32) -> f32 {
  let quotient = a / b;
  return select(quotient, round(quotient), round(quotient) * b == a);
}

fn sqrtReal(x: f32) -> f32 {
  let root = select(sqrt(x), notNumber(), x < 0.0);
  return select(root, round(root), round(root) * round(root) == x);
}

fn remainderReal(a: f32, b: f32) -> f32 {
  let size = abs(a);
  let divisor = abs(b);
  let isUndefined = !isBounded(a) | isNotNumber(b) | (b == 0.0);
  hasLostDigits |= !isUndefined & (size >= divisor) & !keepsUnits(a);
  // The quotient may be off by one.
  let near = size - floor(divideReal(size, divisor)) * divisor;
  let rest = max(0.0, near + select(select(0.0, -divisor, near >= divisor), divisor, near < 0.0));
  return select(select(select(rest, -rest, a < 0.0), a, size < divisor), notNumber(), isUndefined);
}

// The built-in exp may be 3 units off even near 0, which a long product of growth factors would add up.
fn expReal(x: f32) -> f32 {
  let k = round(clamp(x, -88.0, 89.0) * 1.44269504);
  // The minimum changes no result. It keeps relaxed maths from adding the two parts of ln 2 together.
  let r = min(x - k * 0.693359375, 1.0) + k * 2.12194440e-4;
  let series = 0.5 + r * (0.166666667 + r * (0.0416666667 + r * (0.00833333333 + r * (0.00138888889 + r * 1.98412698e-4))));
  let half = i32(k) >> 1u;
  let power = (1.0 + (r + r * r * series)) * bitcast<f32>((half + 127) << 23u) * bitcast<f32>((i32(k) - half + 127) << 23u);
  return select(select(select(power, infinity(), x > 88.72), 0.0, x < -87.3), x, isNotNumber(x));
}

// The built-in log has only an absolute bound near 1. This is the method of src/math/log.ts.
fn logReal(x: f32) -> f32 {
  let bits = bitcast<u32>(x) + (0x3f800000u - 0x3f3504f3u);
  let f = bitcast<f32>((bits & 0x7fffffu) + 0x3f3504f3u) - 1.0;
  let s = f / (2.0 + f);
  let z = s * s;
  let series = z * (0.666666667 + z * (0.4 + z * (0.285714286 + z * 0.222222222)));
  let ordinary = f32(i32(bits >> 23u) - 127) * 0.693147181 + (f - s * (f - series));
  let positive = select(x, ordinary, isBounded(x));
  return select(select(positive, notNumber(), x < 0.0), -infinity(), sizeBits(x) < 0x800000u);
}
