import { isDummy, type Span } from './span.js';

/**
 * The preset's rules that are used, each with text that every match of it holds. Few files hold any, so most runs
 * never load secretlint. Left out: `filter-comments`, by which a comment in the file could hide a secret, and the
 * rules for private keys and URLs, whose ranges cover far more than the secret; `patterns.ts` has those.
 */
const RULES: Record<string, { kind: string; hint: RegExp }> = {
  aws: {
    kind: 'AWS key',
    hint: /A(?:3T[A-Z\d]|KIA|GPA|IDA|ROA|IPA|NPA|NVA|SIA)[A-Z\d]{16}|(?:ACCESS|ccess)_?[Kk](?:EY|ey)/,
  },
  npm: { kind: 'npm token', hint: /npm_\w{36}/ },
  slack: { kind: 'Slack token', hint: /xox[bpaor]-|xapp-|hooks\.slack\.com/ },
  sendgrid: { kind: 'SendGrid key', hint: /SG\.\w/ },
  shopify: { kind: 'Shopify token', hint: /shp(?:pa|ca|at|ss)_/ },
  stripe: { kind: 'Stripe key', hint: /k_(?:live|test)_/ },
  github: { kind: 'GitHub token', hint: /gh[pousr]_\w|github_pat_/ },
  gitlab: { kind: 'GitLab token', hint: /glpat-/ },
  grafana: { kind: 'Grafana token', hint: /glc_|glsa_/ },
  openai: { kind: 'OpenAI key', hint: /T3BlbkFJ/ },
  anthropic: { kind: 'Anthropic key', hint: /sk-ant-/ },
  groq: { kind: 'Groq key', hint: /gsk_/ },
  huggingface: { kind: 'Hugging Face token', hint: /hf_[a-zA-Z]{34}/ },
  linear: { kind: 'Linear key', hint: /lin_api_/ },
  notion: { kind: 'Notion token', hint: /ntn_\d/ },
  '1password': { kind: '1Password token', hint: /ops_ey/ },
  'hashicorp-vault': { kind: 'Vault token', hint: /hv[sbr]\./ },
  vercel: { kind: 'Vercel token', hint: /vc[piark]_/ },
  databricks: { kind: 'Databricks token', hint: /dapi[A-Fa-f\d]{32}/ },
  docker: { kind: 'Docker token', hint: /dckr_pat_/ },
  figma: { kind: 'Figma token', hint: /figd_/ },
  cloudflare: { kind: 'Cloudflare token', hint: /cf(?:k|ut|at)_/ },
  tailscale: { kind: 'Tailscale key', hint: /tskey-/ },
};

/** Stripe's test keys, and the ids of AWS's users, roles, groups and policies, which the rule takes for keys. */
const HARMLESS = /^(?:[sr]k_test_|A(?:GPA|IDA|ROA|IPA|NPA|NVA)[A-Z\d]{16}$)/;
const PREFIX = '@secretlint/secretlint-rule-';
const ANY_HINT = new RegExp(
  Object.values(RULES)
    .map(({ hint }) => hint.source)
    .join('|'),
);

/** Tokens whose format secretlint knows. */
export async function lintedSpans(text: string): Promise<Span[]> {
  if (!ANY_HINT.test(text)) return [];
  const [{ lintSource }, preset] = await Promise.all([
    import('@secretlint/core'),
    import('@secretlint/secretlint-rule-preset-recommend'),
  ]);
  const rules = preset.rules
    .filter(({ meta }) => ruleOf(meta.id)?.hint.test(text))
    .map((rule) => ({ id: rule.meta.id, rule, options: { enableIDScanRule: true } }));
  const spans: Span[] = [];
  for (const { offset, content } of slices(text)) {
    const { messages } = await lintSource({
      source: { content, filePath: 'source', contentType: 'text' },
      options: { config: { rules }, noPhysicFilePath: true },
    });
    for (const { ruleId, messageId, range, data } of messages) {
      if (messageId === 'AWSAccountID') continue;
      const [start, end] = messageId === 'AWSSecretAccessKey' ? awsSecretRange(content, range[0], data) : range;
      const value = content.slice(start, end);
      const isHarmless = isDummy(value) || HARMLESS.test(value) || isSlackLookalike(value);
      spans.push({ start: offset + start, end: offset + end, kind: isHarmless ? undefined : ruleOf(ruleId)?.kind });
    }
  }
  return spans;
}

function ruleOf(id: string): (typeof RULES)[string] | undefined {
  return RULES[id.slice(PREFIX.length)];
}

/** Secretlint compares each match with every other, so a long text goes in overlapping slices. */
function* slices(text: string): Generator<{ offset: number; content: string }> {
  for (let offset = 0; offset < text.length; offset += 32_000)
    yield { offset, content: text.slice(offset, offset + 45_000) };
}

/** The rule's range has the secret's length, but starts at the variable's name. */
function awsSecretRange(text: string, from: number, data: object | undefined): [number, number] {
  const key = data && 'KEY' in data ? String(data.KEY) : '';
  const start = text.indexOf(key, from);
  return [start, start + key.length];
}

/** The rule also takes `xoxb-your-token`. */
function isSlackLookalike(value: string): boolean {
  return /^x(?:ox|app)/.test(value) && !/\d{6}/.test(value);
}
