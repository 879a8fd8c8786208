// The document around a report, with its style sheet.
import { COLOURS, NEUTRALS } from '../charts/series.js';
import { type Content, tag } from './html.js';

const DARK = {
  blue: '#5ab4f0',
  orange: '#ff9a52',
  green: '#3fcfa5',
  grey: '#b4bac2',
  text: '#e4e7eb',
  frame: '#6b737d',
  grid: '#2e343c',
  paper: '#15181d',
};

/** A rule outranks the attribute that it selects on, so the charts need no second set of colours. */
function darkCharts(): string {
  const rules = Object.entries({ ...COLOURS, ...NEUTRALS }).flatMap(([name, light]) =>
    ['fill', 'stroke'].map((paint) => `[${paint}="${light}"]{${paint}:${DARK[name as keyof typeof DARK]}}`),
  );
  return rules.join('');
}

const styleSheet = (): string => `
:root{color-scheme:light;--paper:#fff;--text:#1c2128;--faint:#59626d;--rule:#dde1e6;--tint:#f4f6f8;--warning:#b45309}
@media screen and (prefers-color-scheme:dark){
:root{color-scheme:dark;--paper:${DARK.paper};--text:${DARK.text};--faint:#9aa3ae;--rule:${DARK.grid};--tint:#1e232a;--warning:#f5a94a}
${darkCharts()}}
*{box-sizing:border-box}
body{margin:0;background:var(--paper);color:var(--text);font:15px/1.5 system-ui,sans-serif;font-variant-numeric:tabular-nums;overflow-wrap:anywhere}
main{max-width:1020px;margin:auto;padding:clamp(16px,4vw,40px)}
h1{margin:0;font-size:1.75rem;line-height:1.2}
h2{margin:2.2rem 0 1rem;padding-bottom:.3rem;border-bottom:1px solid var(--rule);font-size:1.15rem}
h3{margin:1.6rem 0 .4rem;font-size:1rem}
p{margin:.6rem 0}
.remark,figcaption,dt,thead,footer{color:var(--faint)}
.remark,figcaption,thead,footer,.figures dt{font-size:.87rem}
footer{margin-top:2.5rem}
.warning,.condition{padding:.5rem .8rem;border-left:3px solid var(--warning);background:var(--tint)}
.condition{border-color:var(--faint)}
.warning strong{color:var(--warning)}
.grid{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,max(320px,45%)),1fr));gap:1.2rem 2.5rem;align-items:start;margin:1rem 0}
.grid>figure:only-child{grid-column:1/-1;width:100%;max-width:560px;margin:auto}
.stack>*+*{margin-top:1.5rem}
dl,dd,figure{margin:0}
.facts div{display:flex;justify-content:space-between;gap:1.5rem;padding:.3rem 0;border-bottom:1px solid var(--rule)}
.facts dt{flex:none;max-width:55%}
.facts dd{text-align:right}
.figures{display:flex;flex-wrap:wrap;gap:.7rem;margin:1.3rem 0}
.figures div{flex:1 1 auto;padding:.7rem 1rem;border-radius:6px;background:var(--tint)}
.figures dd{font-size:1.3rem;font-weight:600}
.scroller{overflow-x:auto;background:linear-gradient(var(--paper) 0 0) right/16px 100% no-repeat local,linear-gradient(to left,#8888,#8880) right/16px 100% no-repeat}
section>.scroller{margin:1rem 0}
table{width:100%;border-collapse:collapse;overflow-wrap:normal}
th,td{padding:.3rem 0 .3rem 1rem;border-bottom:1px solid var(--rule);font-weight:400;text-align:right;white-space:nowrap}
thead th{white-space:normal;vertical-align:bottom}
th:first-child{padding-left:0;text-align:left;white-space:normal}
svg{display:block;overflow:visible;width:100%;height:auto}
.panels{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,290px),1fr));margin:1.5rem 0 0}
@media screen and (max-width:600px){
body{font-size:14px}
table{font-size:13px}
th,td{padding-left:.6rem}}
@media print{
body{font-size:10pt}
main{max-width:none;padding:0}
h2,h3{break-after:avoid}
figure,tr,dl,.warning{break-inside:avoid}
.grid{grid-template-columns:1fr 1fr}
.scroller{overflow:visible;background:none}
.panels{grid-template-columns:repeat(auto-fit,minmax(55mm,1fr))}
th,td{white-space:normal}}
`;

/** Its policy forbids scripts and loads, whatever a name holds. */
export function page(title: string, ...contents: Content[]): string {
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    tag('title', title).xml,
    `<style>${styleSheet()}</style>`,
    '</head>',
    tag('body', tag('main', tag('h1', title), contents)).xml,
    '</html>',
    '',
  ].join('\n');
}
