// Makes a fresh clone ready for `npm start`, `npm test`, `npm pack` or an install from git.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installAndBuild, ROOT } from './install.mjs';

/**
 * For `npm install -g git+…`, npm prepares a temporary clone with a second `npm install`, which inherits `-g` and
 * links that clone in as the global package. The first would then unpack through the link, into a folder that it is
 * about to delete. So the link gives way to a real folder.
 */
function undoGlobalLink({ _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix }) {
  if (!isGitInstall || !prefix) return;
  const link = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/offpeak');
  const isLink = lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink() && existsSync(link);
  if (!isLink || realpathSync(link) !== realpathSync(ROOT)) return;
  unlinkSync(link);
  mkdirSync(link, { recursive: true });
}

try {
  undoGlobalLink(process.env);
  installAndBuild(process.env);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
