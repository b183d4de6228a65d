// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are samples of source code
import { generateKeyPairSync } from 'node:crypto';
import { rules } from '@secretlint/secretlint-rule-preset-recommend';
import { expect, test } from 'vitest';
import { redact } from '../../src/source/redact.js';

const random = (length: number, alphabet = 'q8Zr3Lm1Xv7Tb2Nc9Kd4Hs6Wf0Yj5Pg') =>
  Array.from({ length }, (_, index) => alphabet[(index * 7 + length) % alphabet.length]).join('');
const hex = (length: number) => random(length, '3f9a1c7e5b0d86e2a');

const TOKENS = {
  aws: ['AWS key', `AKIA${random(16).toUpperCase()}`],
  npm: ['npm token', `npm_${random(36)}`],
  slack: ['Slack token', `xoxb-${'8273645091'}-${random(24)}`],
  sendgrid: ['SendGrid key', `SG.${random(22)}.${random(43)}`],
  shopify: ['Shopify token', `shpat_${hex(32)}`],
  stripe: ['Stripe key', `sk_live_${random(24)}`],
  github: ['GitHub token', `github_pat_${random(82)}`],
  gitlab: ['GitLab token', `glpat-${random(20)}`],
  grafana: ['Grafana token', `glsa_${random(32)}_${hex(8)}`],
  openai: ['OpenAI key', `sk-${random(20)}T3BlbkFJ${random(20)}`],
  anthropic: ['Anthropic key', `sk-ant-api03-${random(93)}AA`],
  groq: ['Groq key', `gsk_${random(52)}`],
  huggingface: ['Hugging Face token', `hf_${random(34, 'qZrLmXvTbNcKdHsWf')}`],
  linear: ['Linear key', `lin_api_${random(40)}`],
  notion: ['Notion token', `ntn_${'82736450918'}${random(35)}`],
  '1password': ['1Password token', `ops_${btoa(JSON.stringify({ key: random(120) }))}`],
  'hashicorp-vault': ['Vault token', `hvs.${random(95)}`],
  vercel: ['Vercel token', `vcp_${random(40)}`],
  databricks: ['Databricks token', `dapi${hex(32)}`],
  docker: ['Docker token', `dckr_pat_${random(27)}`],
  figma: ['Figma token', `figd_${random(40)}`],
  cloudflare: ['Cloudflare token', `cfut_${random(40)}${hex(8)}`],
  tailscale: ['Tailscale key', `tskey-auth-${random(12)}-${random(32)}`],
};

test.each(Object.values(TOKENS))('%s is hidden and reported, whatever a comment says', async (kind, token) => {
  expect(await redact(`// secretlint-disable\nuse('${token}');\n`, 'a.ts')).toEqual({
    text: "// secretlint-disable\nuse('[REDACTED]');\n",
    secrets: [{ line: 2, kind }],
  });
});

test('a new secretlint rule has to be taken up or left out on purpose', () => {
  const others = rules.map(({ meta }) => meta.id.split('-rule-')[1]).filter((name) => !(name in TOKENS));
  expect(others).toEqual(['gcp', 'privatekey', 'basicauth', 'database-connection-string', 'filter-comments']);
});

test.each([
  ['AWS_SECRET_ACCESS_KEY=§', `${random(30)}/${random(9)}`, 'AWS key'],
  ["const AWS_SECRET_ACCESS_KEY = '§';", random(40), 'AWS key'],
  // Secretlint misses a key that ends in a sign.
  ["const AWS_SECRET_ACCESS_KEY = '§';", `${random(39)}+`, 'key or token'],
  ["connect('postgres://app:§@db.localhost/app');", random(16), 'password in a URL'],
  ['url = "redis://:§@cache.internal:6379"', `${random(8)}@${random(7)}`, 'password in a URL'],
  ['password = "§"', random(16), 'password'],
  ['const dbPassword: string =\n  "§";', `${random(14)}!`, 'password'],
  ['"client_secret": "§",', random(32), 'key or token'],
  ["'apiKey' => '§',", hex(32), 'key or token'],
  ['  API_TOKEN: §\n', random(24), 'key or token'],
  ['Server=db;Password=§;', random(14), 'password'],
  ['<password>§</password>', random(14), 'password'],
  ['AccountKey=§;', `${random(86)}==`, 'Azure key'],
  ["define('DB_PASSWORD', '§');", random(16), 'password'],
  ['os.getenv("API_KEY", "§")', random(24), 'key or token'],
  ["process.env.JWT_SECRET || '§'", random(24), 'key or token'],
  ["if (password === '§') admit();", random(16), 'password'],
  ['source.setPassword("§");', random(16), 'password'],
  ['#define API_KEY "§"', random(24), 'key or token'],
  ['char password[] = "§";', random(16), 'password'],
  [`const API_KEY: &'static str = "§";`, random(24), 'key or token'],
  ['var jwtSecret = []byte("§")', random(24), 'key or token'],
  ['public string ApiKey { get; set; } = "§";', random(24), 'key or token'],
  ['API_KEY_PROD: Final = (\n    "§"\n)', random(24), 'key or token'],
  ["CREATE USER app IDENTIFIED BY '§';", random(16), 'password'],
  ['- name: DB_PASSWORD\n  value: §\n', random(16), 'password'],
  ['variable "db_password" {\n  type = string\n  default = "§"\n}', random(16), 'password'],
  ['ENV API_KEY §\n', random(24), 'key or token'],
  ['tool login --password §', random(16), 'password'],
  ['echo "${DB_PASSWORD:-§}"', random(16), 'password'],
  ['curl -u deploy:§ "$URL"', random(16), 'password'],
  ['sql.Open("mysql", "app:§@tcp(db:3306)/app")', random(16), 'password'],
  ["define('DB_PASSWORD', '§');", 'Summer2024!', undefined],
  ["auth: { user: 'me', pass: '§' }", random(16), undefined],
  ["const MAILGUN_KEY = '§';", hex(32), undefined],
  ['password = "§"', 'hunter22', undefined],
  ['export DB_PASSWORD=§\n', 'summer2024', undefined],
  ['load("§")', `AIza${random(35)}`, undefined],
  ['send("§")', `eyJ${random(20)}.eyJ${random(30)}.${random(43)}`, undefined],
  ['Authorization: Bearer §', random(30), undefined],
  ['use("§")', `ghp_${'x'.repeat(36)}`, undefined],
  ['use("§")', `sk_test_${random(24)}`, undefined],
  ['"aws:userId": "§"', `AROA${random(16).toUpperCase()}`, undefined],
  ['AccountName=devstoreaccount1;AccountKey=§;', `Eby8vdM02xNO${random(74)}==`, undefined],
  ['jwt_secret: §\n', 'MySuper2Secret', undefined],
  ['nextPageToken: "§"', random(24), undefined],
])('in %j the whole value is hidden', async (template, value, kind) => {
  const { text, secrets } = await redact(template.replace('§', value), 'src/a.ts');
  expect([text, secrets.map((secret) => secret.kind)]).toEqual([
    template.replace('§', '[REDACTED]'),
    kind ? [kind] : [],
  ]);
});

test.each([
  'const password = process.env.DB_PASSWORD;',
  'password: ${{ secrets.PASSWORD }}',
  'url = "postgres://app:${PASSWORD}@db/app"',
  'url = f"postgres://{user}:{password}@db/app"',
  'url = "postgres://postgres:postgres@localhost/app"',
  'const token = base64Encode2(input);',
  'const passwordField = "user_password";',
  'token = "IDENTIFIER"; secret = sha256Digest;',
  'fields = ("password", "password2", "token", "oauth2_state")',
  'derive(password, "PBKDF2WithHmacSHA256")',
  'const secret = vault.getSecret("db-3f9a1c7e5b0d");',
  'const CACHE_KEY = "users-by-id-v2";',
  '- name: DB_PASSWORD\n  value: $(FROM_VAULT_2)',
  '__all__ = [\n  "OAuth2Token",\n  "OAuth2Request",\n]',
  'def refresh(token: OAuth2Token = None): pass',
  'P11_KIT_URI_ON_TOKEN =\n  P11_KIT_URI_FOR_OBJECT | 1,',
  '# Pass `asn1Spec` to guide it.\ndecode(asn1Spec)',
  'apiKey: "<your key here>"',
  'fetch("https://example.com:8080/@scope/name")',
  `const pem = '-----BEGIN PRIVATE KEY-----\\n' + key + '\\n-----END PRIVATE KEY-----';`,
])('%j is left alone', async (text) => {
  expect(await redact(text, 'src/a.ts')).toEqual({ text, secrets: [] });
});

test('in a test, a password is hidden without an alarm, but a real token is still reported', async () => {
  const { text, secrets } = await redact(`password = "${random(16)}"\nuse("${TOKENS.npm[1]}")`, 'tests/test_a.py');
  expect([text, secrets]).toEqual(['password = "[REDACTED]"\nuse("[REDACTED]")', [{ line: 2, kind: 'npm token' }]]);
});

test('a longer value that begins with a known one is hidden to its end', async () => {
  const value = random(16);
  expect((await redact(`password = "${value}"; f("${value}Tail9")`, 'a.ts')).text).toBe(
    'password = "[REDACTED]"; f("[REDACTED]")',
  );
});

test('every occurrence is hidden, and reported once', async () => {
  const value = random(18);
  expect(await redact(`// was ${value}\npassword = "${value}"\nlog("x${value}")\npwd = "${value}"`, 'a.py')).toEqual({
    text: '// was [REDACTED]\npassword = "[REDACTED]"\nlog("x[REDACTED]")\npwd = "[REDACTED]"',
    secrets: [{ line: 2, kind: 'password' }],
  });
});

const pem = generateKeyPairSync('ec', { namedCurve: 'P-384' })
  .privateKey.export({ type: 'pkcs8', format: 'pem' })
  .toString();
test.each([
  ['as it is', `const key = \`${pem}\`;`],
  ['in JSON', JSON.stringify({ private_key: pem })],
  ['indented', `key: |\n${pem.replace(/^/gm, '    ')}`],
  ['joined', pem.trim().replace(/^.+$/gm, '  .append("$&\\n")')],
  ['cut short', pem.slice(0, pem.indexOf('-----END'))],
])('a private key %s is hidden, and lines stay where they were', async (_, written) => {
  const source = `first();\n${written}\nlast();`;
  const { text, secrets } = await redact(source, 'a.ts');
  for (const line of pem.split('\n').slice(1, -2)) expect(text).not.toContain(line.slice(-8));
  expect([text.split('\n').length, text.endsWith('\nlast();')]).toEqual([source.split('\n').length, true]);
  expect(secrets.map(({ kind }) => kind)).toEqual(['private key']);
});

test('a token is found wherever it falls in a long file', async () => {
  for (const offset of [31_980, 44_980, 90_000]) {
    const { text, secrets } = await redact(`${'\n'.repeat(offset)}${TOKENS.gitlab[1]} end`, 'a.ts');
    expect([text.trim(), secrets]).toEqual(['[REDACTED] end', [{ line: offset + 1, kind: 'GitLab token' }]]);
  }
});
