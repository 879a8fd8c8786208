// The manual and the examples must be true of the packed package.
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { ROOT, makeFolder, runCommand, runDeno, succeed } from '../support/commands.js';
import { project } from '../support/project.js';
import { needTool } from '../support/tools.js';
import { openPage, serve } from '../support/web.js';

const installed = join(project, 'node_modules/ulam');
const examples = join(installed, 'examples');
const allPages = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
/** Those that are written by hand, and the API reference's index. examples.test.js runs that reference's programs. */
const pages = allPages.filter((page) => !/^docs.reference.api.(?!README)/.test(page));

const FENCED = /^```(\w*)\n([^]*?)^```/gm;
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const proseOf = (page) => read(page).replaceAll(FENCED, '');
const blocksOf = (page, language) =>
  [...read(page).matchAll(FENCED)].filter(([, tag]) => tag === language).map(([, , code]) => code);
/** The arguments of each `ulam` command. */
const commandsOf = (page) =>
  blocksOf(page, 'sh').flatMap((code) =>
    [...code.matchAll(/^(?:npx )?ulam (.*?)(?: +#.*)?$/gm)].map(([, line]) => line),
  );
const ulam = (args, cwd) => succeed(process.execPath, [join(installed, 'dist/cli.js'), ...args], { cwd });

/** A reader's project, with the README's model. Only the repository's own copy of ulam can load h5wasm. */
function makeProject(files, from = installed) {
  const folder = makeFolder(project, { 'model.mjs': blocksOf('README.md', 'js')[0], ...files });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(from, join(folder, 'node_modules/ulam'), 'junction');
  return folder;
}

// The tutorial's programs and commands build on each other, so they have a test of their own.
const standalone = pages.filter((page) => page !== 'docs/tutorial.md');
const programs = standalone.flatMap((page) =>
  blocksOf(page, 'js')
    .filter((code) => /^(import |\/\/ npm install )/.test(code))
    .map((code, i) => [page, i + 1, code]),
);

test.for(programs)('%s, block %d', async ([, , code]) => {
  const cwd = makeProject({ 'main.js': code }, code.startsWith('import') ? installed : ROOT);
  expect(await runCommand(process.execPath, ['main.js'], { cwd })).toEqual({
    code: 0,
    stdout: expect.not.stringMatching(/NaN|undefined/),
    stderr: '',
  });
});

describe('the README', () => {
  test.for(commandsOf('README.md').filter((line) => line !== 'app'))('ulam %s', async (line) => {
    expect(await ulam(line.split(' '), makeProject())).toMatch(/ samples|available/);
  });

  test('in Deno', async (context) => {
    const cwd = makeFolder(project, {
      'model.mjs': blocksOf('README.md', 'js')[0],
      'main.js': blocksOf('README.md', 'js')[1],
    });
    expect(await runDeno(needTool(context, '.bin/deno'), { cwd })).toMatch(/^12\.24\d* 0\.0028\d* 17\n/);
  });
});

test("the manual's index leads to every page", () => {
  const index = 'docs/README.md';
  const others = pages.filter((page) => page.startsWith('docs/') && page !== index);
  expect(others.filter((page) => !read(index).includes(`](${page.slice('docs/'.length)})`))).toEqual([]);
});

test.for([
  ['README.md', 'as a file', /Mean 20140\.5/],
  ['docs/guides/web.md', 'from a server', /Mean 5\.[78]/],
])('the page of %s, %s', async ([source, how, expected], context) => {
  const folder = makeProject({ 'index.html': blocksOf(source, 'html')[0] });
  const page = await openPage(context);
  const origin = how === 'as a file' ? pathToFileURL(folder).href : await serve(context, folder);
  await page.goto(`${origin}/index.html`);
  expect(await page.getByText(/Mean|Error/).innerText()).toMatch(expected);
});

// With --help, the command still checks the values of its own flags, and lists the model's too.
test.for([...new Set(standalone.slice(1).flatMap(commandsOf))])(
  'the flags exist in: ulam %s',
  async (line) => {
    const builtIn = line.startsWith('mlmc') ? 'synthetic' : 'pi';
    const args = line.split(' ').map((word) => (word.endsWith('.mjs') ? builtIn : word));
    const help = await ulam([...args, '--help'], project);
    expect(help).toContain(`Usage: ulam ${args[0]}`);
    const known = help.match(/(?<=^ {2}(-\w, )?)--?[a-z][\w-]*/gm);
    expect(args.filter((word) => /^--?[a-z]/.test(word) && !known.includes(word))).toEqual([]);
  },
);

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test.for(allPages)('the links of %s resolve', (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  const isBroken = (link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(ROOT, target))) return true;
    return (
      anchor !== undefined &&
      !read(target).includes(`<a id="${anchor}">`) &&
      !anchorsOf(target).includes(anchor)
    );
  };
  expect(links.filter(isBroken)).toEqual([]);
});

test('the Node example', async () => {
  expect(await succeed(process.execPath, [join(examples, 'portfolio.mjs')])).toMatch(
    /Chance of a loss: 0\.08/,
  );
});

test('the Deno example', async (context) => {
  const cwd = makeFolder(project, { 'main.ts': readFileSync(join(examples, 'deno.ts')) });
  const printed = await runDeno(needTool(context, '.bin/deno'), { cwd, file: 'main.ts' });
  expect(printed).toMatch(/The call is worth 6\.0/);
});

test('the page, opened as a file', async (context) => {
  const page = await openPage(context);
  // The run might end before its workers have started. So its pauses, which are messages to itself, last until then.
  await page.addInitScript(() => {
    const starts = [];
    globalThis.Worker = class extends globalThis.Worker {
      constructor(...args) {
        super(...args);
        starts.push(new Promise((resolve) => this.addEventListener('message', resolve)));
      }
    };
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (...args) {
      void Promise.all(starts).then(() => postMessage.apply(this, args));
    };
  });
  await page.goto(pathToFileURL(join(examples, 'page.html')).href);
  expect(await page.locator('pre:not(:empty)').textContent()).toMatch(
    /Mean +20,140\.5[^]*tuned SIMD kernel ran on (\d+ threads|the calling thread, as only one)/,
  );
  expect(await page.locator('#bars div').count()).toBe(40);
});
