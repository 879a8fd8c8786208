// How often five cards make each poker hand, and what Jacks or Better pays without a draw.
import { defineSimulation } from 'ulam';

const RANKS = '23456789TJQKA';
const SUITS = ['c', 'd', 'h', 's'];
const DECK = SUITS.flatMap((suit) => RANKS.split('').map((rank) => rank + suit));
const PAY_TABLE = {
  'straight flush': 50,
  'four of a kind': 25,
  'full house': 9,
  flush: 6,
  straight: 4,
  'three of a kind': 3,
  'two pair': 2,
  'jacks or better': 1,
};

function shuffle(rng, array) {
  let current = array.length;
  while (current) {
    const other = Math.floor(rng.random() * current--);
    const held = array[current];
    array[current] = array[other];
    array[other] = held;
  }
  return array;
}

function classify(hand) {
  const values = hand.map((card) => RANKS.indexOf(card[0]) + 2).sort((a, b) => a - b);
  const counts = values.reduce((seen, value) => {
    seen[value] = (seen[value] || 0) + 1;
    return seen;
  }, {});
  const shape = Object.values(counts)
    .sort((a, b) => b - a)
    .join('');
  const flush = new Set(hand.map((card) => card[1])).size === 1;
  const straight = shape === '11111' && (values[4] - values[0] === 4 || values.join() === '2,3,4,5,14');

  if (straight && flush) return 'straight flush';
  if (shape === '41') return 'four of a kind';
  if (shape === '32') return 'full house';
  if (flush) return 'flush';
  if (straight) return 'straight';
  if (shape === '311') return 'three of a kind';
  if (shape === '221') return 'two pair';
  if (values.some((value) => value >= 11 && counts[value] === 2)) return 'jacks or better';
  return 'nothing';
}

export default defineSimulation({
  name: 'Poker',
  sample(rng) {
    const hand = shuffle(rng, [...DECK]).slice(0, 5);
    const kind = classify(hand);
    return { payout: PAY_TABLE[kind] ?? 0, twoPair: kind === 'two pair', flush: kind.endsWith('flush') };
  },
});
