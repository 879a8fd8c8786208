// Complex arithmetic that rounds alike on every engine. Roots and logarithms take the principal branch.
import { exp } from './exp.js';
import { log } from './log.js';
import { expm1, log1p } from './near-zero.js';
import { atan2, cos, sin } from './trigonometric.js';

export class Complex {
  readonly re: number;
  readonly im: number;

  constructor(re: number, im = 0) {
    this.re = re;
    this.im = im;
  }

  get squaredSize(): number {
    return this.re * this.re + this.im * this.im;
  }

  /** `factor` times this, plus `shift`. */
  scaled(factor: number, shift = 0): Complex {
    return new Complex(factor * this.re + shift, factor * this.im);
  }

  plus({ re, im }: Complex): Complex {
    return new Complex(this.re + re, this.im + im);
  }

  times({ re, im }: Complex): Complex {
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over({ re, im, squaredSize }: Complex): Complex {
    return this.times(new Complex(re / squaredSize, -im / squaredSize));
  }

  sqrt(): Complex {
    const { re, im } = this;
    const greater = Math.sqrt((Math.sqrt(this.squaredSize) + Math.abs(re)) / 2);
    const lesser = greater && im / (2 * greater);
    return re >= 0
      ? new Complex(greater, lesser)
      : new Complex(Math.abs(lesser), im < 0 ? -greater : greater);
  }

  exp(): Complex {
    const size = exp(this.re);
    return size === 0 ? new Complex(0) : new Complex(size * cos(this.im), size * sin(this.im));
  }

  expm1(): Complex {
    if (this.squaredSize > 0.25) return this.exp().scaled(1, -1);
    const [rise, half] = [expm1(this.re), sin(this.im / 2)];
    return new Complex(rise - 2 * half * half * (1 + rise), (1 + rise) * sin(this.im));
  }

  log1p(): Complex {
    const { re, im, squaredSize } = this;
    const twice = squaredSize > 0.25 ? log(this.scaled(1, 1).squaredSize) : log1p(2 * re + squaredSize);
    return new Complex(twice / 2, atan2(im, 1 + re));
  }
}
