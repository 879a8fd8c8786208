// Keeps the reference short: it leaves out what a signature or a parent class already says.
import { Converter, ReferenceType, ReflectionKind } from 'typedoc';
import { MarkdownTheme } from 'typedoc-plugin-markdown';

class BriefTheme extends MarkdownTheme {
  getRenderContext(page) {
    const context = super.getRenderContext(page);
    const { signatureReturns } = context.partials;
    Object.assign(context.partials, {
      inheritance: () => '',
      signatureReturns: (model, options) =>
        model.type?.declaration?.children ? signatureReturns(model, options) : '',
    });
    return context;
  }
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
    },
    1000,
  );
}
