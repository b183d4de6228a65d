// Preloaded into a measured program. It is CommonJS, since Node's loader of ES modules would add to every start.
const { writeSync } = require('node:fs');

process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));
