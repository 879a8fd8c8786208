// Runs in Node, Deno and browsers alike, so it imports nothing.

const SQUARE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n`;

/** Seeded numbers from `ulam/mlmc` and `ulam/mesh`. */
export async function subpathFingerprint({ createRng }, mlmc, mesh, backend) {
  const numbers = {};
  for (const [name, model] of [
    ['euler', mlmc.gbmOptionModel({ scheme: 'euler' })],
    ['milstein', mlmc.gbmOptionModel()],
    ['synthetic', mlmc.syntheticModel()],
  ]) {
    const result = await model.run({ rmse: 0.1, seed: 42, backend });
    numbers[name] = [result.mean, result.rmse, result.rates.beta, ...result.levels.map(({ n }) => n)];
  }
  const x = (await mlmc.syntheticModel().run({ counts: [2000, 500, 100], seed: 42, backend })).quantity();
  const density = mlmc.fitDensity({ moments: x.moments(mlmc.legendre(5, x.domain())) });
  numbers.analysis = [density.pdf(0), density.quantile(0.9), x.bootstrap().beta.stdError];
  for (const method of ['fourier', 'factor']) {
    const fields = mesh.meshFields([mesh.readGmsh(SQUARE)], {
      smooth: { method, length: 0.5 },
      rough: { method, length: [1, 2], correlation: 'exponential', lognormal: true },
    });
    numbers[method] = fields.sample(createRng(42))[0].flatMap(({ values }) => [...values]);
  }
  return numbers;
}
