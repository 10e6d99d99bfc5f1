#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { ApiError } from '../errors/api-error.js';
import { OperatorError } from '../errors/operator-error.js';
import { readSettings } from '../settings/settings.js';
import { VERSION } from '../settings/version.js';
import { addAdminCommands } from './cli/admin.js';
import { addAuditCommands } from './cli/audit.js';
import { untilStopped } from './lifetime.js';

// Left alone, V8 lets the heap grow to four times what is live before it collects.
setFlagsFromString('--heap-growing-percent=50');

/** Only on demand: the routes and pages take a third of the time that the other commands need to start. */
const server = (): Promise<typeof import('./serve.js')> => import('./serve.js');

const program = new Command('retrace')
  .version(VERSION)
  .description('Settings come from environment variables: see docs/settings.md.');

program
  .command('serve')
  .description('migrate, then run the API, the projector and the workers')
  .option('--no-workers', 'leave jobs to other processes')
  .option('--demo', 'fill an empty log with stores, orders and an assessment, and print the sign-ins')
  .action((options: { workers: boolean; demo?: boolean }) => {
    if (options.demo && readSettings(process.env).ENVIRONMENT === 'production') {
      throw new OperatorError('--demo: is refused when ENVIRONMENT is production.');
    }
    return untilStopped(async (runtime) => (await server()).serve(runtime, { ...options, print: console.log }));
  });

program
  .command('worker')
  .description('run jobs only')
  .action(() =>
    untilStopped(async (runtime) => {
      await (await server()).work(runtime);
      console.log('The Retrace worker is running.');
    }),
  );

addAdminCommands(program);

addAuditCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof OperatorError || error instanceof ApiError ? error.message : error);
  process.exitCode = 1;
}
