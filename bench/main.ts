import { availableParallelism, cpus, totalmem } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { PARTS, USUAL_PARTS } from './parts';
import { type Options, Run } from './run';
import { cellsOf, count, markdownTable, progress, type Result } from './table';

const MAX_SECONDS = 300;

function readSeconds(text: string): number {
  const seconds = Number(text);
  if (Number.isInteger(seconds) && seconds >= 1 && seconds <= MAX_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_SECONDS}.`);
}

const { only, ...options } = new Command('bench')
  .option('--quick', 'small data sets and short runs')
  .option('--seconds <seconds>', 'the length of each load', readSeconds)
  .option('--keep <folder>', 'keep the large data sets here, and reuse those that are there')
  .option('--no-dashboard', 'neither build nor serve the pages; this flatters memory and ingest')
  .option(
    '--database <url>',
    'an empty database, which may be distributed; loads then add to the fleet itself',
  )
  .addOption(new Option('--only <parts...>', 'by default, all but scale').choices(Object.keys(PARTS)))
  .parse()
  .opts<Options & { only?: string[] }>();

const run = new Run(options);
const results: Result[] = [];
const failed: string[] = [];
let interrupted = false;

async function measure(): Promise<void> {
  for (const [name, part] of Object.entries(PARTS)) {
    if (interrupted || !(only ?? USUAL_PARTS).includes(name)) continue;
    progress(`Part: ${name}`);
    try {
      for await (const result of part(run)) {
        results.push(result);
        progress(`| ${cellsOf(result).join(' | ')} |`);
      }
    } catch (error) {
      console.error(error);
      failed.push(name);
      await run.stopServer();
    }
  }
}

// A run that is stopped still prints what it has, and leaves nothing running.
const signals = ['SIGINT', 'SIGTERM'].map(
  (signal) => new Promise((resolve) => process.on(signal, () => resolve((interrupted = true)))),
);
await Promise.race([measure(), ...signals]);

console.log(
  `\n${availableParallelism()} cores (${cpus()[0]?.model}), ${count(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}.`,
);
if (run.fleetEvents) console.log(`The simulated fleet has ${count(run.fleetEvents)} events.`);
console.log(`\n${markdownTable(results)}`);
if (failed.length > 0)
  console.error(`\nThese parts failed, and their errors are above: ${failed.join(', ')}.`);
await run.close();
process.exit(interrupted || failed.length > 0 ? 1 : 0);
