// AssemblyScript: a day at a market stall, where rain halves demand and unsold stock is thrown away.

export function reserve(bytes: usize): usize {
  return heap.alloc(bytes);
}

function at(address: usize, index: usize): f64 {
  return load<f64>(address + 8 * index);
}

export function simulate(params: usize, draws: usize, out: usize, count: usize): void {
  // In the order of `params` in model.mjs.
  const stock = at(params, 0);
  const cost = at(params, 1);
  const price = at(params, 2);
  const meanDemand = at(params, 3);
  const sdDemand = at(params, 4);
  const rainChance = at(params, 5);

  for (let i: usize = 0; i < count; i++) {
    const uniform = at(draws, i);
    const normal = at(draws, count + i);
    const dryDemand = meanDemand + sdDemand * normal;
    assert(dryDemand >= 0, 'demand is negative');
    const demand = uniform < rainChance ? dryDemand / 2 : dryDemand;
    store<f64>(out + 8 * i, price * min(demand, stock) - cost * stock);
    store<f64>(out + 8 * (count + i), demand >= stock ? 1 : 0);
  }
}
