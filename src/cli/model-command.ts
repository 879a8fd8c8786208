// A command whose first argument is a model. Its parameters are flags, so the arguments are parsed twice.
import { Command, type Option } from 'commander';
import { formatTable } from '../support/text.js';
import { type Catalogue, findModel } from './catalogue.js';
import { type ParameterFlag, addParameterFlags, parameterFlags, toKebabCase } from './flags.js';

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
  /** Options that only some models have. */
  optionsOf?(model: Model): Option[];
  /** Paragraphs for the help. */
  notes?: string[];
  /** A parameter that was not given is undefined. */
  act(model: Model, flags: Flags, params: Record<string, unknown>, operands: string[]): Promise<void>;
}

/** In the first release, a parameter of such a name had the flag. So it still does. */
const YIELDING_FLAGS = [
  'native',
  'where',
  'decimalMark',
  'redis',
  'redisMegabytes',
  'priceSheet',
  'bumpPct',
  'timeBumpDays',
  'copyFrom',
];

class YieldingCommand extends Command {
  readonly withheld: Option[] = [];
  /** Says which of the yielding flags to leave out. */
  yields: (name: string) => boolean;

  constructor(name: string | undefined, yields: (name: string) => boolean) {
    super(name);
    this.yields = yields;
  }

  override addOption(option: Option): this {
    if (!YIELDING_FLAGS.includes(option.attributeName()) || !this.yields(option.attributeName()))
      return super.addOption(option);
    this.withheld.push(option);
    return this;
  }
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
  // Whose the yielding flags are is known only once the model is.
  const outer = new YieldingCommand(path.split(' ').at(-1), () => true);
  withFlags(outer.description(spec.description))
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
    if (name === undefined) {
      outer.yields = () => false;
      for (const option of outer.withheld) outer.addOption(option);
      return outer.help({ error: !help });
    }
    if (name.startsWith('-')) throw new Error(`Name the model before ${name}, ${example}.`);
    const model = (await findModel(name, spec.catalogue)) as Model;
    const own = spec.flagsOf?.(model) ?? parameterFlags(model.defaults);
    const isOwn = (flag: string): boolean =>
      Object.keys(own).some((key) => toKebabCase(key) === toKebabCase(flag));
    const inner = withFlags(
      new YieldingCommand(`ulam ${path} ${name}`, isOwn).description(model.name).exitOverride(),
    );
    for (const option of spec.optionsOf?.(model) ?? []) inner.addOption(option);
    for (const operand of operands) inner.argument(operand);
    const readParams = addParameterFlags(inner, own);
    if (help) inner.help();
    for (const [key, value] of Object.entries(outer.opts()))
      inner.setOptionValueWithSource(key, value, outer.getOptionValueSource(key));
    inner.parse(outer.args.slice(1), { from: 'user' });
    return spec.act(model, inner.opts<Flags>(), readParams(), inner.args);
  });
}
