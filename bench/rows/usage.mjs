// Preloaded into the CLI, to say what the process used.
import { writeFileSync } from 'node:fs';

process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.resourceUsage())));
