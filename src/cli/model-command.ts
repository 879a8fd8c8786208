// A command whose first argument is a model. Its parameters are flags, so the arguments are parsed twice.
import { Command } from 'commander';
import { formatTable } from '../support/text.js';
import { type Catalogue, findModel } from './catalogue.js';
import { type ParameterFlag, addParameterFlags, parameterFlags } from './flags.js';

interface Named {
  name: string;
  defaults: object;
}

interface ModelCommand<Model extends Named, Flags> {
  /** The words after `ulam`. */
  path: string;
  description: string;
  /** What follows the model, such as `<dir>`. */
  operands: string[];
  /** The first shows the order of the arguments. */
  examples: string[];
  catalogue: Catalogue;
  withFlags(command: Command): Command;
  /** By default, those of the model's parameters. */
  flagsOf?(model: Model): Record<string, ParameterFlag>;
  /** Paragraphs for the help. */
  notes?: string[];
  /** A parameter that was not given is undefined. */
  act(model: Model, flags: Flags, params: Record<string, unknown>, operands: string[]): Promise<void>;
}

function helpOf({ path, examples, catalogue, notes = [] }: ModelCommand<never, never>): string {
  const models = Object.entries(catalogue.builtIns).map(([name, { summary }]) => [name, summary]);
  return [
    '\nModels:',
    ...formatTable([...models, ['./model.js', 'a file that exports one']]),
    `\nEach parameter of a model is a flag. "ulam ${path} ${models[0][0]} --help" lists them.`,
    ...notes.map((note) => `\n${note}`),
    '\nExamples:',
    ...examples.map((example) => `  ulam ${path} ${example}`),
  ].join('\n');
}

export function modelCommand<Model extends Named, Flags extends object>(
  spec: ModelCommand<Model, Flags>,
): Command {
  const { path, operands, examples, withFlags } = spec;
  const outer = withFlags(new Command(path.split(' ').at(-1)).description(spec.description))
    .argument('[model]')
    .usage(['<model>', ...operands, '[options]'].join(' '))
    .addHelpText('after', helpOf(spec as ModelCommand<never, never>))
    .helpOption(false)
    .option('-h, --help', 'display help for command')
    .allowUnknownOption()
    .allowExcessArguments()
    .exitOverride();
  return outer.action(async (name: string | undefined, { help }: { help?: boolean }) => {
    const hasFlags = outer.options.some((flag) => outer.getOptionValueSource(flag.attributeName()) === 'cli');
    const example = `as in "ulam ${path} ${examples[0]}"`;
    if (name === undefined && hasFlags && !help) throw new Error(`Name the model first, ${example}.`);
    if (name === undefined) return outer.help({ error: !help });
    if (name.startsWith('-')) throw new Error(`Name the model before ${name}, ${example}.`);
    const model = (await findModel(name, spec.catalogue)) as Model;
    const inner = withFlags(new Command(`ulam ${path} ${name}`).description(model.name).exitOverride());
    for (const operand of operands) inner.argument(operand);
    const readParams = addParameterFlags(inner, spec.flagsOf?.(model) ?? parameterFlags(model.defaults));
    if (help) inner.help();
    inner.parse(outer.args.slice(1), { from: 'user' });
    return spec.act(model, outer.opts<Flags>(), readParams(), inner.args);
  });
}
