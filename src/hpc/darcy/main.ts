// A program: steady Darcy flow between two boundaries at heads of 1 and 0. No water crosses the others.
import { readFileSync, writeFileSync } from 'node:fs';
import { readGmsh } from '../../mesh/gmsh/read.js';
import type { Mesh } from '../../mesh/mesh.js';
import { checkNumber, describe } from '../../support/check.js';
import { messageOf } from '../../support/errors.js';
import { type ElementMatrix, elementMatrix, multiply, nodesOf } from './assemble.js';
import { solveHead } from './solve.js';

const USAGE = 'Usage: node darcy.js <mesh.msh> <fields.msh> <inflow boundary> <outflow boundary>';

function assemble(mesh: Mesh, fieldsPath: string): ElementMatrix[] {
  const field = readGmsh(readFileSync(fieldsPath)).elementData.find(({ name }) => name === 'conductivity');
  if (field?.components !== 1) throw new Error(`${fieldsPath} has no scalar field named "conductivity".`);
  const byId = new Map(Array.from(field.elementIds, (id, row) => [id, field.values[row]]));
  // MSH 2 repeats an element for each group that it is in.
  const seen = new Set<string>();
  return Array.from(mesh.elementIds).flatMap((id, element) => {
    if (mesh.elementDimensions[element] !== mesh.dimension) return [];
    const key = nodesOf(mesh, element).join();
    if (seen.has(key)) return [];
    seen.add(key);
    return elementMatrix(
      mesh,
      element,
      checkNumber(`The conductivity of element ${id}`, byId.get(id), { above: 0 }),
    );
  });
}

function main([meshPath, fieldsPath, ...regions]: string[]): void {
  if (regions.length !== 2) throw new Error(USAGE);
  const mesh = readGmsh(readFileSync(meshPath));
  const elements = assemble(mesh, fieldsPath);
  const ground = new Set(elements.flatMap(({ nodes }) => [...nodes]));
  const [inflow, outflow] = regions.map((name) => {
    const nodes = [...mesh.elementsIn(name)].flatMap((element) => [...nodesOf(mesh, element)]);
    if (nodes.some((node) => ground.has(node))) return new Set(nodes);
    throw new Error(`The boundary ${describe(name)} shares no node with the mesh's elements.`);
  });
  const head = new Float64Array(mesh.nodeCount);
  for (const node of inflow) head[node] = 1;
  if ([...outflow].some((node) => inflow.has(node)))
    throw new Error('The two boundaries touch, so the flux has no limit.');
  const steps = solveHead(elements, head, [...inflow, ...outflow]);
  console.log(`${elements.length} elements, ${mesh.nodeCount} nodes, ${steps} steps`);
  // At a fixed node, what is left of its equation is the water that enters there. The method conserves only the sum.
  const entering = multiply(elements, head);
  const rows = [inflow, outflow].map((nodes, i) => {
    const flux = [...nodes].reduce((sum, node) => sum + entering[node], 0);
    return `  - { time: 0, region: ${JSON.stringify(regions[i])}, data: [${flux}, ${Math.max(0, flux)}, ${Math.min(0, flux)}] }\n`;
  });
  writeFileSync('water_balance.yaml', `column_names: [flux, flux_in, flux_out]\ndata:\n${rows.join('')}`);
}

try {
  main(process.argv.slice(2));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
