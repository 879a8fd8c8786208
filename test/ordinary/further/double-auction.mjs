// Gode and Sunder's zero-intelligence traders in a continuous double auction.
import { defineSimulation } from 'ulam';

const MAX_PRICE = 200;
const range = (n) => [...Array(n).keys()];
const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const mean = (xs) => (xs.length ? sum(xs) / xs.length : 0);

class Trader {
  profit = 0;
  traded = false;
  constructor(limit) {
    this.limit = limit;
  }
  settle(price) {
    this.traded = true;
    this.profit += Math.abs(this.limit - price);
  }
}

class Buyer extends Trader {
  quote(rng) {
    return rng.random() * this.limit;
  }
}

class Seller extends Trader {
  constructor(cost, markup = 0) {
    super(cost + markup);
  }
  quote(rng) {
    return this.limit + rng.random() * (MAX_PRICE - this.limit);
  }
}

export default defineSimulation({
  name: 'Auction',
  params: { pairs: 8, rounds: 150 },
  sample(rng, { pairs, rounds }) {
    const buyers = range(pairs).map((i) => new Buyer(160 - 12 * i));
    const sellers = range(pairs).map((i) => new Seller(40 + 12 * i));
    const traders = buyers.concat(sellers);
    const prices = [];
    let bid = null;
    let ask = null;

    for (let round = 0; round < rounds; round++) {
      const active = traders.filter((trader) => !trader.traded);
      if (!active.length) break;
      const trader = active[Math.floor(rng.random() * active.length)];
      const order = { trader, price: trader.quote(rng), round };
      if (trader instanceof Buyer) {
        if (!bid || order.price > bid.price) bid = order;
      } else if (!ask || order.price < ask.price) ask = order;

      if (bid && ask && bid.price >= ask.price) {
        const { price } = bid.round < ask.round ? bid : ask;
        [bid, ask].forEach((side) => side.trader.settle(price));
        prices.push(price);
        bid = ask = null;
      }
    }

    const possible = sum(buyers.map((buyer, i) => Math.max(buyer.limit - sellers[i].limit, 0)));
    return {
      efficiency: sum(traders.map((trader) => trader.profit)) / possible,
      price: mean(prices),
      trades: prices.length,
    };
  },
});
