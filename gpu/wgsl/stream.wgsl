// One sample's random words, as src/random defines them. The emitter supplies the names in capitals.

var<private> sampleIndex: vec2u;
var<private> mainTaken: u32;
var<private> mainWords: vec4u;
var<private> sideTaken: u32;
var<private> sideWords: vec4u;

// WGSL has no wide product, so it is built from 16-bit halves.
fn mulhi(a: u32, b: u32) -> u32 {
  let middle = (a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u);
  let other = (a & 0xffffu) * (b >> 16u) + (middle & 0xffffu);
  return (a >> 16u) * (b >> 16u) + (middle >> 16u) + (other >> 16u);
}

fn philox(counter: vec4u) -> vec4u {
  var x = counter;
  var key = batch.key;
  for (var turn = 0; turn < 10; turn++) {
    x = vec4u(
      mulhi(0xcd9e8d57u, x.z) ^ x.y ^ key.x, 0xcd9e8d57u * x.z,
      mulhi(0xd2511f53u, x.x) ^ x.w ^ key.y, 0xd2511f53u * x.x);
    key += vec2u(0x9e3779b9u, 0xbb67ae85u);
  }
  return x;
}

fn replicateWord(replicate: u32, first: u32, second: u32) -> u32 {
  var x = (replicate ^ first) * 0x9e3779b1u;
  x = ((x ^ (x >> 16u)) + second) * 0x85ebca6bu;
  x = (x ^ (x >> 13u)) * 0xc2b2ae35u;
  return x ^ (x >> 16u);
}

fn groupIndex() -> u32 {
  return (sampleIndex.y << 26u) | (sampleIndex.x >> 6u);
}

fn sobolWord(dimension: u32) -> u32 {
  let first = data[SCRAMBLES + 2u * dimension];
  let second = data[SCRAMBLES + 2u * dimension + 1u];
  let replicate = sampleIndex.x & 63u;
  var x = 0u;
  for (var gray = groupIndex() ^ (groupIndex() >> 1u); gray != 0u; gray &= gray - 1u) {
    x ^= data[DIRECTIONS + firstTrailingBit(gray) * 1024u + dimension];
  }
  x ^= x * 0x3d20adeau;
  x = (x + replicateWord(replicate, first, second)) * (replicateWord(replicate, second, first) | 1u);
  x ^= x * 0x05526c56u;
  x ^= x * 0x53a22864u;
  return reverseBits(x);
}

fn latinWord(dimension: u32, jitter: u32) -> u32 {
  let at = SCRAMBLES + 2u * (dimension & 1023u);
  let bits = replicateWord(groupIndex(), data[at], data[at + 1u] + (dimension >> 10u) * 0x9e3779b1u);
  var stratum = ((sampleIndex.x ^ bits) * ((bits >> 6u) | 1u)) & 63u;
  stratum = (((stratum ^ (stratum >> 3u)) + (bits >> 12u)) * ((bits >> 18u) | 1u)) & 63u;
  stratum = (stratum ^ (stratum >> 3u)) + (bits >> 26u);
  return (stratum << 26u) | (jitter >> 6u);
}

// A sample runs out of fuel long before it has taken 2^32 words.
fn mainWord() -> u32 {
  let dimension = mainTaken;
  mainTaken++;
  let odd = select(0u, sampleIndex.x & 1u, IS_ANTITHETIC);
  if (IS_SOBOL & (dimension < 1024u)) {
    mainWords.x = sobolWord(dimension);
  } else if ((dimension & 3u) == 0u) {
    mainWords = philox(vec4u(dimension >> 2u, 0u, sampleIndex.x - odd, sampleIndex.y));
  }
  var word = mainWords.x ^ (0u - odd);
  mainWords = mainWords.yzwx;
  if (IS_LATIN) { word = latinWord(dimension, word); }
  return word;
}

fn sideWord() -> u32 {
  if ((sideTaken & 3u) == 0u) { sideWords = philox(vec4u(sideTaken >> 2u, 0x80000000u, sampleIndex)); }
  sideTaken++;
  let word = sideWords.x;
  sideWords = sideWords.yzwx;
  return word;
}

fn normalOf(word: u32) -> f32 {
  let signed = bitcast<i32>(word);
  let bits = bitcast<u32>(f32(signed ^ (signed >> 31u)) + 0.5);
  let row = NORMALS + 4u * ((bits >> 19u) - 2016u);
  let t = f32(bits & 0x7ffffu) * 0x1p-23f;
  let cubic = bitcast<vec4f>(vec4u(data[row], data[row + 1u], data[row + 2u], data[row + 3u]));
  let z = ((cubic.w * t + cubic.z) * t + cubic.y) * t + cubic.x;
  return select(z, -z, signed < 0);
}
