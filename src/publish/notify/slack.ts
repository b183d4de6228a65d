import { count, dollars } from '../../basics/plain-text.js';
import type { Notice } from './notice.js';

const MOST_FINDINGS = 5;

/** The body for a Slack incoming webhook. With `mrkdwn` off and `<` escaped, no text can mention or format. */
export function slackMessage({ type, data }: Notice): object {
  const { counts } = data;
  const outcome = type === 'run.failed' ? 'failed' : `finished ${count(counts.finished, 'item')}`;
  const figures = [
    counts.failed > 0 && `${count(counts.failed, 'item')} failed`,
    counts.deferred > 0 && `${count(counts.deferred, 'item')} waiting for budget`,
    counts.findings > 0 && count(counts.findings, 'open finding'),
    `${dollars(data.cost)} billed`,
  ];
  const lines = [
    `Offpeak ${outcome}${data.repository ? ` in ${data.repository}` : ''}${data.sample ? ' (sample answers)' : ''}`,
    data.error?.message,
    figures.filter(Boolean).join(', '),
    ...data.findings
      .slice(0, MOST_FINDINGS)
      .map(({ severity, title, path, line }) => `• ${severity}: ${unlinked(`${title} (${path}:${line})`)}`),
    ...data.files.map((file) => `Wrote ${file}`),
    ...data.pullRequests,
    ...data.issues.slice(0, MOST_FINDINGS),
    data.url,
  ];
  const text = lines
    .filter(Boolean)
    .join('\n')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  return { text, mrkdwn: false, unfurl_links: false, unfurl_media: false };
}

/** Slack makes a link of any bare URL, and a model's words should not give the team one to click. */
function unlinked(text: string): string {
  return text.replaceAll('://', ':\u200b//');
}
