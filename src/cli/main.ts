// The `ulam` command.
import { Command, CommanderError } from 'commander';
import version from 'virtual:version';
import { PendingError, SimulationError, messageOf } from '../support/errors.js';
import { useLoader } from '../support/loader.js';
import { analysisCommands } from './analysis/questions.js';
import { appCommand } from './app.js';
import { cudaCommand } from './cuda.js';
import { doctorCommand } from './doctor.js';
import { placeOf } from './error-place.js';
import { fitCommand } from './fit.js';
import { formulaCommand } from './formula.js';
import { mlmcCommand } from './mlmc/command.js';
import { runCommand } from './run.js';
import { workerCommand } from './worker.js';

async function main(): Promise<void> {
  useLoader();
  const program = new Command('ulam')
    .description('Monte Carlo simulation that is fast, repeatable and honest about its error.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .addHelpText('after', '\nStart with:\n  ulam run portfolio -n 100000 --seed 42');
  for (const command of [
    runCommand(),
    ...analysisCommands(),
    fitCommand(),
    mlmcCommand(),
    formulaCommand(),
    appCommand(),
    workerCommand(),
    doctorCommand(),
    cudaCommand(),
  ])
    program.addCommand(command.exitOverride());
  await program.parseAsync();
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // Windows may say EOF where others say EPIPE.
  const hasNoReader = error.code === 'EPIPE' || error.code === 'EOF';
  if (!hasNoReader) process.stderr.write(`error: ${error.message}\n`);
  process.exit(hasNoReader ? 0 : 1);
});

main().catch((error: unknown) => {
  if (error instanceof PendingError) {
    process.stderr.write(`${error.message}\n`);
    // EX_TEMPFAIL, which tells a script to try again.
    process.exitCode = 75;
    return;
  }
  const place = error instanceof SimulationError ? placeOf(error.cause) : '';
  // Commander has already printed its own errors.
  if (!(error instanceof CommanderError)) process.stderr.write(`error: ${messageOf(error)}${place}\n`);
  process.exitCode = error instanceof CommanderError ? error.exitCode : 1;
});
