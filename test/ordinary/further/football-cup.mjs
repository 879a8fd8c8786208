// A football cup: two round-robin groups, then a knockout, with goals from Elo ratings.
import { defineSimulation } from 'ulam';

const ELO = {
  Avalon: 2050,
  Borduria: 1890,
  Carpania: 1820,
  Drusselstein: 1700,
  Elbonia: 1990,
  Freedonia: 1930,
  Genovia: 1780,
  Hyrkania: 1650,
};
const GROUPS = {
  A: ['Avalon', 'Borduria', 'Carpania', 'Drusselstein'],
  B: ['Elbonia', 'Freedonia', 'Genovia', 'Hyrkania'],
};

const winChance = (a, b) => 1 / (1 + Math.pow(10, (ELO[b] - ELO[a]) / 400));

function playMatch(rng, home, away) {
  const share = winChance(home, away);
  return [rng.poisson(2.6 * share), rng.poisson(2.6 * (1 - share))];
}

function playGroup(rng, teams) {
  const table = {};
  teams.forEach((team) => {
    table[team] = { team, points: 0, scored: 0, conceded: 0 };
  });
  const record = (row, scored, conceded) => {
    row.scored += scored;
    row.conceded += conceded;
    row.points += scored > conceded ? 3 : scored === conceded ? 1 : 0;
  };
  for (const [i, home] of teams.entries()) {
    for (const away of teams.slice(i + 1)) {
      const [homeGoals, awayGoals] = playMatch(rng, home, away);
      record(table[home], homeGoals, awayGoals);
      record(table[away], awayGoals, homeGoals);
    }
  }
  return Object.values(table)
    .sort(
      (a, b) =>
        b.points - a.points ||
        b.scored - b.conceded - (a.scored - a.conceded) ||
        b.scored - a.scored ||
        a.team.localeCompare(b.team),
    )
    .map((row) => row.team);
}

function knockout(rng, teams) {
  if (teams.length === 1) return teams[0];
  const winners = [];
  for (let i = 0; i < teams.length; i += 2) {
    const [a, b] = playMatch(rng, teams[i], teams[i + 1]);
    const firstWins = a === b ? rng.random() < 0.5 : a > b;
    winners.push(teams[firstWins ? i : i + 1]);
  }
  return knockout(rng, winners);
}

export default defineSimulation({
  name: 'Cup',
  params: { team: 'Borduria' },
  sample(rng, { team }) {
    const [[a1, a2], [b1, b2]] = Object.values(GROUPS).map((teams) => playGroup(rng, teams));
    const semiFinalists = [a1, b2, b1, a2];
    const champion = knockout(rng, semiFinalists);
    return { qualified: semiFinalists.includes(team), won: champion === team, championElo: ELO[champion] };
  },
});
