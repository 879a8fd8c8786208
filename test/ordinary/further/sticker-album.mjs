// The coupon collector: packets needed to fill a sticker album, when a packet holds no sticker twice.
import { defineSimulation } from 'ulam';

const PACKET_PRICE = 0.8;

function openPacket(rng, albumSize, packetSize) {
  const packet = new Set();
  while (packet.size < packetSize) packet.add(~~(rng.random() * albumSize));
  return [...packet];
}

export default defineSimulation({
  name: 'Stickers',
  params: { albumSize: 60, packetSize: 5, canOrder: 5 },
  sample: function (rng, params) {
    var owned = new Map();
    var packets = 0;
    var firstDouble = null;
    while (owned.size < params.albumSize - params.canOrder) {
      packets += 1;
      for (const sticker of openPacket(rng, params.albumSize, params.packetSize)) {
        if (owned.has(sticker)) firstDouble ??= packets;
        owned.set(sticker, (owned.get(sticker) || 0) + 1);
      }
    }
    return {
      cost: Math.round(packets * PACKET_PRICE * 100) / 100,
      firstDouble: firstDouble ?? packets,
      mostCopies: Math.max.apply(null, Array.from(owned.values())),
    };
  },
});
