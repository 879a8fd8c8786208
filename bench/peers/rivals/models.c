// The models as loops that the compiler vectorises across a tile of samples. with_c.py defines the terms.
#include <math.h>
#include <stdint.h>

#define EACH(i, n) for (int i = 0; i < (n); i++)
// Draws come in fours, so arrays of them have room to spare.
#define DRAWS(name, n) float name[(n) + 4]

typedef struct {
  uint32_t key, calls;
} Rng;

// Philox4x32-10, as in ulam.
static void uniforms(Rng *rng, float *restrict out, int n) {
  const uint32_t key = rng->key, call = rng->calls++;
  const int blocks = (n + 3) / 4;
#pragma omp simd
  EACH(i, blocks) {
    uint32_t a = i, b = call, c = 0, d = 0;
#pragma GCC unroll 10
    EACH(round, 10) {
      const uint32_t highA = (uint64_t)a * 0xd2511f53u >> 32, lowA = a * 0xd2511f53u;
      const uint32_t highC = (uint64_t)c * 0xcd9e8d57u >> 32, lowC = c * 0xcd9e8d57u;
      a = highC ^ b ^ (key + round * 0x9e3779b9u), b = lowC;
      c = highA ^ d ^ (round * 0xbb67ae85u), d = lowA;
    }
    out[i] = (int)(a >> 1 | 1) * 0x1p-31f;
    out[i + blocks] = (int)(b >> 1 | 1) * 0x1p-31f;
    out[i + 2 * blocks] = (int)(c >> 1 | 1) * 0x1p-31f;
    out[i + 3 * blocks] = (int)(d >> 1 | 1) * 0x1p-31f;
  }
}

// Box and Muller's method. A cosine would be merged with the sine into a call that is not vectorised.
static void normals(Rng *rng, float *restrict out, int n) {
  const int pairs = (n + 1) / 2;
  uniforms(rng, out, 2 * pairs);
#pragma omp simd
  EACH(i, pairs) {
    const float radius = sqrtf(-2 * logf(out[i])), angle = 6.2831853f * out[i + pairs];
    out[i] = radius * sinf(angle);
    out[i + pairs] = radius * sinf(angle + 1.5707963f);
  }
}

static double call_payoff(double price) { return DISCOUNT * fmax(price - 100, 0); }

void portfolio(Rng *rng, int n, double *restrict out) {
  DRAWS(z, n);
  EACH(step, PORTFOLIO_STEPS) {
    normals(rng, z, n);
    EACH(i, n) out[i] += z[i];
  }
  EACH(i, n) out[i] = exp(PORTFOLIO_CENTRE + DAILY_SD * out[i]);
}

void asian(Rng *rng, int n, double *restrict out) {
  DRAWS(z, n);
  double level[n];
  EACH(i, n) level[i] = 0;
  EACH(step, FIXINGS) {
    normals(rng, z, n);
    EACH(i, n) out[i] += exp(level[i] += DRIFT / FIXINGS + DAILY_SD * z[i]);
  }
  EACH(i, n) out[i] = call_payoff(out[i] * (100.0 / FIXINGS));
}

void pi(Rng *rng, int n, double *restrict out) {
  enum { PART = POINTS / 5 };
  DRAWS(u, 2 * PART);
  EACH(sample, n) EACH(part, 5) {
    int hits = 0;
    uniforms(rng, u, 2 * PART);
    EACH(i, PART) hits += u[i] * u[i] + u[i + PART] * u[i + PART] <= 1;
    out[sample] += 4.0 * hits / POINTS;
  }
}

// Counts are by inversion, for the whole tile at once.
void insurance(Rng *rng, int n, double *restrict out) {
  DRAWS(u, n);
  int counts[n], total = 0;
  uniforms(rng, u, n);
  EACH(i, n) counts[i] = 0;
  double mass = exp(-CLAIMS), below = mass;
  for (int k = 1; below < 1 - 1e-8; below += mass *= CLAIMS / k++) EACH(i, n) counts[i] += u[i] > (float)below;
  EACH(i, n) total += counts[i];
  DRAWS(z, total);
  double claims[total], *next = claims;
  normals(rng, z, total);
  EACH(i, total) claims[i] = exp(LOG_CLAIM + z[i]);
  EACH(i, n) EACH(claim, counts[i]) out[i] += *next++;
}

void put_paths(Rng *rng, int n, double *restrict out) {
  DRAWS(z, n);
  double level[n];
  EACH(i, n) level[i] = log(PUT_SPOT);
  EACH(date, DATES) {
    normals(rng, z, n);
    EACH(i, n) out[date * n + i] = exp(level[i] += PUT_DRIFT + PUT_SD * z[i]);
  }
}

// A path that has been exercised stands still.
void american(Rng *rng, int n, double *restrict out, const double *restrict levels) {
  DRAWS(z, n);
  double dates[n], waiting[n];
  EACH(i, n) dates[i] = 0, waiting[i] = 1;
  EACH(date, DATES) {
    normals(rng, z, n);
    EACH(i, n) {
      out[i] += waiting[i] * (PUT_DRIFT + PUT_SD * z[i]);
      dates[i] += waiting[i];
      waiting[i] = out[i] > levels[date] ? waiting[i] : 0;
    }
  }
  EACH(i, n) out[i] = exp(-PUT_RATE / DATES * dates[i]) * fmax(PUT_STRIKE - PUT_SPOT * exp(out[i]), 0);
}

void european(Rng *rng, int n, double *restrict out) {
  DRAWS(z, n);
  normals(rng, z, n);
  EACH(i, n) out[i] = call_payoff(100 * exp(DRIFT + VOLATILITY * z[i]));
}

static double milstein_growth(double shock, double dt) {
  return 1 + DRIFT * dt + shock * (VOLATILITY + VOLATILITY * VOLATILITY / 2 * shock);
}

void milstein(Rng *rng, int n, double *restrict out, int level) {
  DRAWS(z, 2 * n);
  if (level == 0) {
    normals(rng, z, n);
    EACH(i, n) out[i] = call_payoff(100 * milstein_growth(z[i], 1));
    return;
  }
  const double dt = 1.0 / (1 << level), sd = sqrt(dt);
  double coarse[n];
  EACH(i, n) out[i] = coarse[i] = 100;
  EACH(step, 1 << (level - 1)) {
    normals(rng, z, 2 * n);
    EACH(i, n) {
      const double first = sd * z[i], second = sd * z[i + n];
      out[i] *= milstein_growth(first, dt) * milstein_growth(second, dt);
      coarse[i] *= milstein_growth(first + second, 2 * dt);
    }
  }
  EACH(i, n) out[i] = call_payoff(out[i]) - call_payoff(coarse[i]);
}
