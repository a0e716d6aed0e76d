export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function round(value) {
  return Number(value.toPrecision(3));
}

export function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

/**
 * Gives the median of each contender's figures. They take turns, and the order changes with every
 * turn, so that all of them meet the same noise. The turns of the warm-up are not counted.
 */
export async function alternate(contenders, measure, { warmUp, rounds }) {
  const figures = contenders.map(() => []);
  const order = [...contenders.keys()];
  for (let turn = 0; turn < warmUp + rounds; turn++) {
    for (const index of order) figures[index].push(await measure(contenders[index], turn));
    order.reverse();
  }
  return figures.map((all) => median(all.slice(warmUp)));
}
