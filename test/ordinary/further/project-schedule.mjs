// Project schedule risk: three-point estimates on a network of tasks, with the critical path.
import { defineSimulation } from 'ulam';

const TASKS = [
  { id: 'design', estimate: [8, 10, 18] },
  { id: 'permits', estimate: [5, 15, 40], after: ['design'] },
  { id: 'order', estimate: [10, 14, 25], after: ['design'], risk: { chance: 0.15, delay: 20 } },
  { id: 'foundation', estimate: [6, 8, 14], after: ['permits'] },
  { id: 'frame', estimate: [12, 15, 24], after: ['foundation', 'order'] },
  { id: 'roof', estimate: [4, 6, 12], after: ['frame'], risk: { chance: 0.3, delay: 5 } },
  { id: 'wiring', estimate: [5, 7, 11], after: ['frame'] },
  { id: 'plumbing', estimate: [5, 8, 13], after: ['frame'] },
  { id: 'finish', estimate: [10, 14, 22], after: ['roof', 'wiring', 'plumbing'] },
];

function triangular(rng, low, likely, high) {
  const u = rng.random();
  return u < (likely - low) / (high - low)
    ? low + Math.sqrt(u * (high - low) * (likely - low))
    : high - Math.sqrt((1 - u) * (high - low) * (high - likely));
}

export default defineSimulation({
  name: 'Schedule',
  params: { deadline: 90 },
  sample(rng, { deadline }) {
    const tasks = TASKS.map((task) => {
      let duration = triangular(rng, ...task.estimate);
      if (task.risk && rng.random() < task.risk.chance) duration += task.risk.delay;
      return { after: [], ...task, duration: Math.ceil(duration) };
    });
    const byId = (id) => tasks.find((task) => task.id === id);

    const finishes = new Map();
    function finishOf(id) {
      if (!finishes.has(id)) {
        const { after, duration } = byId(id);
        finishes.set(id, Math.max(0, ...after.map(finishOf)) + duration);
      }
      return finishes.get(id);
    }
    const days = finishOf('finish');

    const critical = [];
    let task = byId('finish');
    while (task) {
      critical.unshift(task.id);
      const start = finishOf(task.id) - task.duration;
      task = byId(task.after.find((id) => finishOf(id) === start));
    }
    return { days, onTime: days <= deadline, permitsCritical: critical.includes('permits') };
  },
});
