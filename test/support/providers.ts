// Every provider's stand-in around one scripted model.
import { ANTHROPIC_KEY, anthropicStandIn } from './anthropic.js';
import { type HeldBatch, scriptedModel } from './model.js';
import { openaiStandIn } from './openai.js';

/** Pass `services` to `startServer`, then `env(server.origin)` to the product. */
export function providerStandIns(now = () => Date.now()) {
  const model = scriptedModel();
  const batches: HeldBatch[] = [];
  const shared = { model, now, batches };
  const standIns = {
    anthropic: anthropicStandIn(shared),
    openai: openaiStandIn(shared),
    azure: openaiStandIn({ ...shared, flavour: 'azure' }),
    groq: openaiStandIn({ ...shared, flavour: 'groq' }),
    doubleword: openaiStandIn({ ...shared, flavour: 'doubleword' }),
    ollama: openaiStandIn({ ...shared, flavour: 'ollama' }),
  };
  const keys = {
    anthropic: { ANTHROPIC_API_KEY: ANTHROPIC_KEY },
    openai: { OPENAI_API_KEY: standIns.openai.key },
    azure: { AZURE_OPENAI_API_KEY: standIns.azure.key },
    groq: { GROQ_API_KEY: standIns.groq.key },
    doubleword: { DOUBLEWORD_API_KEY: standIns.doubleword.key },
  };
  return {
    ...standIns,
    model,
    batches,
    services: Object.values(standIns).map(({ service }) => service),
    sent: () => batches.flatMap((batch) => batch.requests),
    endBatches() {
      for (const batch of batches) batch.end();
    },
    /** Every base URL, so that nothing leaves the machine, and the keys of the services named. */
    env: (origin: string, ...withKeys: (keyof typeof keys)[]): Record<string, string> =>
      Object.assign(
        {
          ANTHROPIC_BASE_URL: standIns.anthropic.baseUrl(origin),
          OPENAI_BASE_URL: standIns.openai.baseUrl(origin),
          AZURE_OPENAI_ENDPOINT: `${origin}/azure`,
          OLLAMA_HOST: `${origin}/ollama`,
        },
        ...withKeys.map((name) => keys[name]),
      ),
  };
}
