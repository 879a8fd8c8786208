// One sample's random words, as src/random defines them. The emitter supplies the names in capitals.

// The four words of one Philox4x32-10 counter. They shift along, as an indexed array would leave the registers.
struct Words {
  unsigned a, b, c, d;
  unsigned long long taken;

  INLINE unsigned next(unsigned key0, unsigned key1, unsigned flag, unsigned long long sample) {
    if ((taken & 3) == 0) {
      a = (unsigned)(taken >> 2), b = (unsigned)(taken >> 34) | flag;
      c = (unsigned)sample, d = (unsigned)(sample >> 32);
      for (int turn = 0; turn < 10; turn++, key0 += 0x9e3779b9u, key1 += 0xbb67ae85u) {
        const unsigned first = a, third = c;
        a = __umulhi(0xcd9e8d57u, third) ^ b ^ key0, b = 0xcd9e8d57u * third;
        c = __umulhi(0xd2511f53u, first) ^ d ^ key1, d = 0xd2511f53u * first;
      }
    }
    const unsigned word = a;
    a = b, b = c, c = d, taken++;
    return word;
  }
};

INLINE unsigned replicateWord(unsigned replicate, unsigned first, unsigned second) {
  unsigned x = (replicate ^ first) * 0x9e3779b1u;
  x = ((x ^ (x >> 16)) + second) * 0x85ebca6bu;
  x = (x ^ (x >> 13)) * 0xc2b2ae35u;
  return x ^ (x >> 16);
}

struct Stream {
  const unsigned* data;
  unsigned key0, key1;
  unsigned long long sample;
  Words mainWords, sideWords;

  INLINE unsigned sobolWord(unsigned dimension) const {
    const unsigned first = data[SCRAMBLES + 2 * dimension], second = data[SCRAMBLES + 2 * dimension + 1];
    const unsigned point = (unsigned)(sample >> 6), replicate = sample & 63;
    unsigned x = 0;
    for (unsigned gray = point ^ (point >> 1); gray != 0; gray &= gray - 1)
      x ^= data[DIRECTIONS + (__ffs((int)gray) - 1) * 1024 + dimension];
    x ^= x * 0x3d20adeau;
    x = (x + replicateWord(replicate, first, second)) * (replicateWord(replicate, second, first) | 1);
    x ^= x * 0x05526c56u;
    x ^= x * 0x53a22864u;
    return __brev(x);
  }

  INLINE unsigned latinWord(unsigned long long dimension, unsigned jitter) const {
    const unsigned* scramble = data + SCRAMBLES + 2 * (dimension & 1023);
    const unsigned second = scramble[1] + (unsigned)(dimension >> 10) * 0x9e3779b1u;
    const unsigned bits = replicateWord((unsigned)(sample >> 6), scramble[0], second);
    unsigned stratum = (((unsigned)sample ^ bits) * ((bits >> 6) | 1)) & 63;
    stratum = (((stratum ^ (stratum >> 3)) + (bits >> 12)) * ((bits >> 18) | 1)) & 63;
    stratum = (stratum ^ (stratum >> 3)) + (bits >> 26);
    return (stratum << 26) | (jitter >> 6);
  }

  INLINE unsigned mainWord() {
    if (IS_SOBOL && mainWords.taken < 1024) return sobolWord((unsigned)mainWords.taken++);
    const unsigned odd = IS_ANTITHETIC ? sample & 1 : 0;
    const unsigned word = mainWords.next(key0, key1, 0, sample - odd);
    return IS_LATIN ? latinWord(mainWords.taken - 1, word) : word ^ (0u - odd);
  }

  INLINE unsigned sideWord() { return sideWords.next(key0, key1, 0x80000000u, sample); }

  INLINE double normalOf(unsigned word) const {
    const int sign = (int)word >> 31;
    const unsigned bits = __float_as_uint((float)((int)word ^ sign) + 0.5f);
    const unsigned* row = data + NORMALS + 4 * ((bits >> 19) - 2016);
    const float t = (float)(bits & 0x7ffff) * 0x1p-23f;
    float z = __uint_as_float(row[3]) * t + __uint_as_float(row[2]);
    z = z * t + __uint_as_float(row[1]);
    z = z * t + __uint_as_float(row[0]);
    return sign ? -z : z;
  }
};
