// What action.yml runs. A release tag carries the bundle; at any other ref it is built first.
const { appendFileSync, existsSync } = require('node:fs');
const { join } = require('node:path');

const BUNDLE = join(__dirname, '../dist/bin/action.js');

/** What npm needs to reach a registry. The inputs and the runner's tokens are not among them. */
const PASSED =
  /^(?:PATH|PATHEXT|COMSPEC|SYSTEMROOT|HOME|USERPROFILE|(?:LOCAL)?APPDATA|TMPDIR|TE?MP|(?:HTTPS?|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(?:FILE|DIR)|NPM_CONFIG_(?:REGISTRY|CACHE|CAFILE))$/i;

async function build() {
  console.log('This ref of Offpeak has no bundle, so it is built first. A release tag starts sooner.');
  const { installAndBuild } = await import('./install.mjs');
  try {
    installAndBuild(Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED.test(name))), [
      '--no-types',
    ]);
  } catch (error) {
    const message = `${error.message} Nothing was sent. Use a release tag, or give the runner npm and a registry.`;
    const { GITHUB_OUTPUT, GITHUB_STEP_SUMMARY } = process.env;
    if (GITHUB_OUTPUT) appendFileSync(GITHUB_OUTPUT, 'status=failed\n');
    if (GITHUB_STEP_SUMMARY) appendFileSync(GITHUB_STEP_SUMMARY, `${message}\n`);
    console.log(`::error::${message}`);
    process.exitCode = 1;
  }
}

if (existsSync(BUNDLE)) require(BUNDLE);
else build().then(() => process.exitCode || require(BUNDLE));
