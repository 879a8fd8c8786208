// The editor's text to a simulation. The text is a model file, as `ulam run` takes.
import { type Program, parse } from 'acorn';
import { MonteCarloSimulation, defineSimulation } from 'ulam';
import { markOuterNames } from '../../../plugin/transform.js';

export type Model = MonteCarloSimulation<object, number>;

/** scripts/build-app.mjs makes a file of each. */
const ENTRIES = ['ulam', 'ulam/distributions', 'ulam/analysis'];

/** Unlike the browser's, this parser's errors give the line. */
function statementsOf(code: string): Program['body'] {
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body;
  } catch (cause) {
    const { message, loc } = cause as SyntaxError & { loc?: { line: number } };
    if (!loc) throw cause;
    throw new SyntaxError(`${message}\n${code.split('\n')[loc.line - 1]?.trim().slice(0, 200) ?? ''}`, {
      cause,
    });
  }
}

/** Workers have no import maps, so each import of the library gets its file's address. */
function withLibraryAddress(code: string): string {
  const sources = statementsOf(code).flatMap(
    (statement) => ('source' in statement && statement.source) || [],
  );
  return sources.reduceRight((text, { value, start, end }) => {
    if (!ENTRIES.includes(String(value)))
      throw new Error(`A model here cannot import '${value}'. It can import '${ENTRIES.join("', '")}'.`);
    const address = JSON.stringify(new URL(`${String(value).replace('/', '-')}.js`, location.href));
    return text.slice(0, start) + address + text.slice(end);
  }, code);
}

export async function loadModel(code: string): Promise<Model> {
  const text = withLibraryAddress(code);
  const url = URL.createObjectURL(
    new Blob([markOuterNames(text)?.toString() ?? text], { type: 'text/javascript' }),
  );
  const exports: Record<string, unknown> = await import(url).finally(() => URL.revokeObjectURL(url));
  const all = Object.values(exports);
  const model = exports.default ?? (all.length === 1 ? all[0] : undefined);
  if (model instanceof MonteCarloSimulation) return model as Model;
  if (typeof model === 'function' && model.prototype instanceof MonteCarloSimulation)
    return new (model as new () => Model)();
  if (typeof model === 'object' && model !== null && 'sample' in model)
    return defineSimulation(model as { sample(): number });
  throw new Error('Export the model, as in `export default defineSimulation({ sample(rng) { … } })`.');
}
