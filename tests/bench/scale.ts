// BENCH_SCALE=0.01 shrinks sizes and durations, to try the benchmarks out.

export const SCALE = Number(process.env.BENCH_SCALE ?? 1);
if (!(SCALE > 0 && SCALE <= 1)) throw new Error('BENCH_SCALE must be above 0 and at most 1.');

export const scaled = (amount, least = 1) => Math.max(least, Math.round(amount * SCALE));

/** The number of entries for which the targets are set. */
export const STANDARD_SIZE = scaled(100_000, 100);

export const sizeLabel = (size) => size.toLocaleString('en');
