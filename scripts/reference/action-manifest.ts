import { stringify } from 'yaml';
import manifest from '../../package.json' with { type: 'json' };
import { OUTPUTS } from '../../src/action/outputs.js';
import { inputsAt } from '../../src/config/inputs.js';

/** The text of action.yml. Only the token has a default there: any other would override the config file. */
export function actionManifest(): string {
  const inputs = inputsAt('action').map(([name, { meaning, fallback }]) => [
    name,
    {
      description: fallback ? `${meaning} Default: ${fallback}.` : meaning,
      ...(name === 'mode' && { required: true }),
      ...(name === 'github-token' && { default: `\${{ github.token }}` }),
    },
  ]);
  const action = {
    name: 'Offpeak',
    description: manifest.description,
    branding: { icon: 'moon', color: 'purple' },
    inputs: Object.fromEntries(inputs),
    outputs: Object.fromEntries(Object.entries(OUTPUTS).map(([name, description]) => [name, { description }])),
    runs: { using: 'node24', main: 'scripts/launch-action.cjs' },
  };
  return `# Written by \`npm run generate\` from src/config/inputs.ts and src/action/outputs.ts.\n${stringify(action, { lineWidth: 120 })}`;
}
