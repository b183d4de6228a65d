// Makes a fresh clone ready for `npm start`, `npm test`, `npm pack` or an install from git.
import { installAndBuild } from './install.mjs';

try {
  installAndBuild(process.env);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
