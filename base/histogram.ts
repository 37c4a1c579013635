const PER_DOUBLING = 16;
/** Sizes from 2^-10 to 2^40 are told apart. */
const LOWEST = -10;
const HIGHEST = 40;
const PER_SIGN = (HIGHEST - LOWEST) * PER_DOUBLING;

/** What was recorded, in brief. All are 0 while `count` is. Percentiles are within 2.2%; the rest are exact. */
export interface Summary {
  readonly count: number;
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
}

/** Counts values in buckets of equal ratio, so its size is fixed: 6.4 kB, and as much again for negative values. */
export class Histogram {
  count = 0;
  sum = 0;
  private min = Infinity;
  private max = -Infinity;
  private readonly positive = new Float64Array(PER_SIGN);
  private negative: Float64Array | undefined;
  private zeros = 0;

  /** Leaves out NaN and the infinities, which would spoil every figure. */
  record(value: number): void {
    if (!Number.isFinite(value)) return;
    this.count++;
    this.sum += value;
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    if (value > 0) this.positive[bucketOf(value)]!++;
    else if (value < 0) (this.negative ??= new Float64Array(PER_SIGN))[bucketOf(-value)]!++;
    else this.zeros++;
  }

  /** The value that `percent` of those recorded do not exceed. */
  percentile(percent: number): number {
    if (this.count === 0) return 0;
    const rank = Math.ceil((this.count * percent) / 100);
    if (rank <= 1) return this.min;
    if (rank >= this.count) return this.max;
    return Math.min(this.max, Math.max(this.min, this.valueAt(rank)));
  }

  /** How many were less than a positive `bound`. It is exact for a power of two. */
  countBelow(bound: number): number {
    let count = this.count;
    for (let at = bucketOf(bound); at < PER_SIGN; at++) count -= this.positive[at]!;
    return count;
  }

  /** Records all that another has. */
  add(other: Histogram): void {
    if (other.count === 0) return;
    this.count += other.count;
    this.sum += other.sum;
    this.zeros += other.zeros;
    this.min = Math.min(this.min, other.min);
    this.max = Math.max(this.max, other.max);
    for (let at = 0; at < PER_SIGN; at++) this.positive[at]! += other.positive[at]!;
    other.negative?.forEach((count, at) => ((this.negative ??= new Float64Array(PER_SIGN))[at]! += count));
  }

  summary(): Summary {
    const { count } = this;
    const [min, p50, p90, p99, max] = [0, 50, 90, 99, 100].map((percent) => this.percentile(percent));
    return { count, min: min!, max: max!, mean: count && this.sum / count, p50: p50!, p90: p90!, p99: p99! };
  }

  reset(): void {
    this.count = this.sum = this.zeros = 0;
    this.min = Infinity;
    this.max = -Infinity;
    this.positive.fill(0);
    this.negative = undefined;
  }

  private valueAt(rank: number): number {
    const { negative, positive } = this;
    for (let at = PER_SIGN - 1; negative && at >= 0; at--) if ((rank -= negative[at]!) <= 0) return -middleOf(at);
    if ((rank -= this.zeros) <= 0) return 0;
    for (let at = 0; at < PER_SIGN; at++) if ((rank -= positive[at]!) <= 0) return middleOf(at);
    return this.max;
  }
}

function bucketOf(size: number): number {
  return Math.min(PER_SIGN - 1, Math.max(0, Math.floor((Math.log2(size) - LOWEST) * PER_DOUBLING)));
}

function middleOf(bucket: number): number {
  return 2 ** ((bucket + 0.5) / PER_DOUBLING + LOWEST);
}
