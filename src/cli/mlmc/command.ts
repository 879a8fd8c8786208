// `ulam mlmc`.
import { Command } from 'commander';
import { processCommand } from './process.js';
import { sampleCommands } from './sample.js';

export function mlmcCommand(): Command {
  const command = new Command('mlmc').description('Run, resume and analyse multilevel simulations.');
  for (const each of [...sampleCommands(), processCommand()]) command.addCommand(each.exitOverride());
  return command;
}
