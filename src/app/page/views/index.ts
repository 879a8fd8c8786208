import { computed } from '@preact/signals';
import { viewName } from '../state/address.js';
import { calculator } from './calculator.js';
import { convergence } from './convergence.js';
import { distribution } from './distribution.js';
import { log } from './log.js';
import { market } from './market.js';
import { model } from './model.js';
import { options } from './options.js';
import { paths } from './paths.js';
import { portfolio } from './portfolio.js';
import { surfaces } from './surfaces.js';
import { whatIf } from './what-if.js';

export const VIEWS = [
  market,
  paths,
  distribution,
  convergence,
  options,
  whatIf,
  surfaces,
  portfolio,
  model,
  calculator,
  log,
];

export const currentView = computed(() => VIEWS.find(({ name }) => name === viewName.value) ?? market);
