// Runs every bench/*.bench.mjs, or those that the arguments name. Each default-exports an async function that gives
// rows of { name, value, unit?, atMost | atLeast, detail }. Exits 1 if a row misses its target.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

await import('../scripts/build.mjs');
const wanted = process.argv.slice(2);
const names = readdirSync(new URL('.', import.meta.url))
  .flatMap((file) => /^(.*)\.bench\.mjs$/.exec(file)?.[1] ?? [])
  .filter((name) => wanted.length === 0 || wanted.includes(name));
if (names.length < Math.max(wanted.length, 1)) throw new Error(`No such benchmark among: ${wanted.join(', ')}`);

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const file of names) {
  console.log(`\n${file}`);
  const { default: measure } = await import(`./${file}.bench.mjs`);
  for (const { name, value, unit = '', atMost, atLeast, detail } of await measure()) {
    const met = atMost === undefined ? value >= atLeast : value <= atMost;
    const target = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
    console.log(
      `  ${met ? 'met   ' : 'MISSED'} ${name}: ${Number(value.toFixed(3))}${unit} (${target}${unit}); ${detail}`,
    );
    if (!met) process.exitCode = 1;
  }
}
