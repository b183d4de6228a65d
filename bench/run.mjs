// node bench/run.mjs NAME [flags]: runs bench/NAME/main.ts, which Node 20 cannot run as it is.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const [name] = process.argv.splice(2, 1);
const entry = new URL(`${name}/main.ts`, import.meta.url);
const bundle = new URL(`../node_modules/.cache/offpeak/${name}.mjs`, import.meta.url);
await build({
  entryPoints: [fileURLToPath(entry)],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
});
await import(bundle.href);
