// Discrete-event simulation of a call centre with impatient callers, on a binary heap of events.
import { defineSimulation } from 'ulam';

const EventType = Object.freeze({ ARRIVAL: 'arrival', HANG_UP: 'hang-up', DONE: 'done' });

class PriorityQueue {
  #heap = [];
  constructor(compare = (a, b) => a - b) {
    this.compare = compare;
  }
  get size() {
    return this.#heap.length;
  }
  push(item) {
    let i = this.#heap.push(item) - 1;
    while (i > 0) {
      const parent = (i - 1) >> 1;
      if (this.compare(this.#heap[i], this.#heap[parent]) >= 0) break;
      this.#swap(i, parent);
      i = parent;
    }
  }
  pop() {
    this.#swap(0, this.size - 1);
    const top = this.#heap.pop();
    let i = 0;
    for (;;) {
      let least = i;
      for (const child of [2 * i + 1, 2 * i + 2]) {
        if (child < this.size && this.compare(this.#heap[child], this.#heap[least]) < 0) least = child;
      }
      if (least === i) return top;
      this.#swap(i, least);
      i = least;
    }
  }
  #swap(i, j) {
    [this.#heap[i], this.#heap[j]] = [this.#heap[j], this.#heap[i]];
  }
}

const exponential = (rng, mean) => -mean * Math.log(1 - rng.random());

export default defineSimulation({
  name: 'Call centre',
  params: { agents: 4, callsPerMinute: 0.9, talkTime: 4, patience: 3, minutes: 120 },
  sample(rng, { agents, callsPerMinute, talkTime, patience, minutes }) {
    const events = new PriorityQueue((a, b) => a.time - b.time);
    const waiting = [];
    const waits = [];
    let idle = agents;
    let abandoned = 0;
    let now = 0;

    const schedule = (type, delay, caller = null) => events.push({ type, time: now + delay, caller });
    function answer(caller) {
      idle--;
      waits.push(now - caller.arrivedAt);
      schedule(EventType.DONE, exponential(rng, talkTime));
    }

    schedule(EventType.ARRIVAL, exponential(rng, 1 / callsPerMinute));
    while (events.size) {
      const event = events.pop();
      now = event.time;
      switch (event.type) {
        case EventType.ARRIVAL: {
          if (now > minutes) break;
          const caller = { arrivedAt: now };
          if (idle > 0) answer(caller);
          else {
            waiting.push(caller);
            schedule(EventType.HANG_UP, exponential(rng, patience), caller);
          }
          schedule(EventType.ARRIVAL, exponential(rng, 1 / callsPerMinute));
          break;
        }
        case EventType.HANG_UP: {
          const place = waiting.indexOf(event.caller);
          if (place !== -1) {
            waiting.splice(place, 1);
            abandoned++;
          }
          break;
        }
        case EventType.DONE:
          idle++;
          if (waiting.length) answer(waiting.shift());
          break;
      }
    }
    return {
      meanWait: waits.reduce((a, b) => a + b, 0) / (waits.length || 1),
      serviceLevel: waits.filter((wait) => wait <= 20 / 60).length / (waits.length + abandoned || 1),
      abandoned,
    };
  },
});
