// The yardstick, as people write it today: node script.mjs BASE OUT
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import '@anthropic-ai/sdk';

const [base, out] = process.argv.slice(2);
const changed = execFileSync('git', ['diff', '--name-only', base, 'HEAD'], { encoding: 'utf8', maxBuffer: 1 << 28 });
const lines = changed
  .trim()
  .split('\n')
  .map((path, index) => {
    const messages = [{ role: 'user', content: `Review ${path} for bugs.\n\n${readFileSync(path, 'utf8')}` }];
    const params = { model: 'claude-sonnet-5-5', max_tokens: 8000, messages };
    return JSON.stringify({ custom_id: `file-${index}`, params });
  });
writeFileSync(out, `${lines.join('\n')}\n`);
console.log(lines.length);
