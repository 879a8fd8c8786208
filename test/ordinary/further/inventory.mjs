// An (s, S) inventory policy with random lead times and lost sales.
import { defineSimulation } from 'ulam';

const COSTS = { holding: 0.05, order: 40, shortage: 6 };
const WEEKDAY_FACTOR = [0.8, 0.9, 0.9, 1, 1.3, 1.6, 0.5];

// Knuth's method.
function poisson(rng, lambda) {
  const limit = Math.exp(-lambda);
  let k = 0;
  let p = 1;
  do {
    k++;
    p *= rng.random();
  } while (p > limit);
  return k - 1;
}

function randomInt(rng, min, max) {
  return Math.floor(rng.random() * (max - min + 1)) + min;
}

function Warehouse(options) {
  this.onHand = options.orderUpTo;
  this.policy = options;
  this.pipeline = [];
}

Warehouse.prototype.position = function () {
  return this.pipeline.reduce((total, order) => total + order.quantity, this.onHand);
};

Warehouse.prototype.receive = function (day) {
  this.pipeline.filter((order) => order.due <= day).forEach((order) => (this.onHand += order.quantity));
  this.pipeline = this.pipeline.filter((order) => order.due > day);
};

Warehouse.prototype.sell = function (demand) {
  const sold = Math.min(demand, this.onHand);
  this.onHand -= sold;
  return sold;
};

export default defineSimulation({
  name: 'Inventory',
  params: { reorderPoint: 35, orderUpTo: 70, dailyDemand: 6, days: 90 },
  sample(rng, { dailyDemand, days, ...policy }) {
    const warehouse = new Warehouse(policy);
    const log = [];
    for (let day = 0; day < days; day++) {
      warehouse.receive(day);
      const demand = poisson(rng, dailyDemand * WEEKDAY_FACTOR[day % 7]);
      const sold = warehouse.sell(demand);
      let cost = COSTS.holding * warehouse.onHand + COSTS.shortage * (demand - sold);
      if (warehouse.position() <= policy.reorderPoint) {
        warehouse.pipeline.push({
          quantity: policy.orderUpTo - warehouse.position(),
          due: day + randomInt(rng, 3, 9),
        });
        cost += COSTS.order;
      }
      log.push({ day, demand, sold, cost });
    }
    const total = (key) => log.reduce((sum, entry) => sum + entry[key], 0);
    return {
      cost: total('cost'),
      fillRate: total('sold') / total('demand'),
      stockedOut: log.some(({ demand, sold }) => sold < demand),
    };
  },
});
