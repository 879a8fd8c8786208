// Keeps the reference short: it leaves out what a signature or a parent class already says.
import { Converter, ReferenceType, ReflectionKind } from 'typedoc';
import { MarkdownTheme } from 'typedoc-plugin-markdown';
import { fileOf, topicsOf } from './typedoc-topics.mjs';

/** A table of contents, and then each topic's exports. */
function moduleBody(context, module) {
  const topics = topicsOf(module);
  const link = (member) => `[\`${member.name}\`](${context.urlTo(member)})`;
  const rows = topics.map(({ title, members }) => `| ${title} | ${members.map(link).join(', ')} |`);
  return [
    ['| Topic | Exports |', '| --- | --- |', ...rows].join('\n'),
    ...topics.flatMap(({ title, guide, members }) => [
      `## ${title}`,
      `See also [the guide](../../${guide}.md).`,
      context.partials.members(members, { headingLevel: 3 }),
    ]),
  ].join('\n\n');
}

/** A table for each argument or result whose type is written in place, with comments on its fields. */
function inlineFields(context, signature, options) {
  const parts = [...(signature.parameters ?? []), { name: 'the result', type: signature.type }];
  return parts
    .filter(({ type }) => type?.declaration?.children?.every(({ comment }) => comment))
    .map(
      ({ name, type }) =>
        `The fields of ${name}:\n\n${context.partials.typeDeclaration(type.declaration, options)}`,
    )
    .join('\n\n');
}

class BriefTheme extends MarkdownTheme {
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { body } = context.partials;
    Object.assign(context.partials, {
      body: (model, options) =>
        model.kindOf(ReflectionKind.Module) ? moduleBody(context, model) : body(model, options),
      inheritance: () => '',
      signatureReturns: (model, options) => inlineFields(context, model, options),
    });
    // A union's signature already lists its members.
    context.helpers.hasUsefulTypeDetails = () => false;
    return context;
  }
}

/** Otherwise the options of every analysis would repeat those of `run`. */
function dropRunOptions({ project }) {
  const isRunOption = (reflection) => fileOf(reflection) === 'core/plan/options.ts';
  for (const type of project.getReflectionsByKind(ReflectionKind.Interface))
    for (const member of isRunOption(type) ? [] : [...(type.children ?? [])])
      if (isRunOption(member)) project.removeReflection(member);
}

/** Otherwise every built-in model would repeat `run`. A class then names its nearest public ancestor. */
function dropInherited(context) {
  const { project, checker } = context;
  const classes = new Map(
    project
      .getReflectionsByKind(ReflectionKind.Class)
      .map((each) => [context.getSymbolFromReflection(each), each]),
  );
  const parentOf = (symbol) => checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol))[0]?.symbol;
  for (const [symbol, reflection] of classes) {
    // An error's `name` only repeats that of its class.
    const name = reflection.getChildByName('name');
    if (name && checker.getDeclaredTypeOfSymbol(symbol).getProperty('stack')) project.removeReflection(name);
    let parent = parentOf(symbol);
    while (parent && !classes.has(parent)) parent = parentOf(parent);
    if (!parent) continue;
    const inherited = checker.getDeclaredTypeOfSymbol(parent);
    for (const member of [...(reflection.children ?? [])]) {
      const original = !member.kindOf(ReflectionKind.Constructor) && inherited.getProperty(member.name);
      if (!original) continue;
      const saysMore = (node) => node.jsDoc?.length && !original.declarations.includes(node);
      if (!context.getSymbolFromReflection(member).declarations.some(saysMore))
        project.removeReflection(member);
    }
    reflection.extendedTypes = [
      ReferenceType.createResolvedReference(parent.name, classes.get(parent), project),
    ];
  }
}

export function load(app) {
  app.renderer.defineTheme('brief', BriefTheme);
  app.converter.on(
    Converter.EVENT_RESOLVE_BEGIN,
    (context) => {
      context.setActiveProgram(context.programs[0]);
      dropInherited(context);
      dropRunOptions(context);
    },
    1000,
  );
}
