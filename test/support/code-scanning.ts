// The code scanning routes of the GitHub stand-in.
import { gunzipSync } from 'node:zlib';
import { invalid, pageOf, refuse } from './github-replies.js';
import type { Call } from './http.js';

export function codeScanning(root: string, settings: { codeScanning: boolean }) {
  const sarifs: { commit: string; ref: string; sarif: ReturnType<typeof JSON.parse> }[] = [];

  function upload(call: Call) {
    const { commit_sha, ref, sarif } = call.json();
    if (!settings.codeScanning)
      return refuse(403, 'Code Security must be enabled for this repository to use code scanning.');
    if (!/^[0-9a-f]{40}$/.test(commit_sha) || !/^refs\/(heads|tags|pull)\//.test(ref))
      return invalid('commit_sha or ref');
    sarifs.push({ commit: commit_sha, ref, sarif: JSON.parse(String(gunzipSync(Buffer.from(sarif, 'base64')))) });
    return { status: 202, body: { id: String(sarifs.length) } };
  }

  /** Those of each category's last upload. */
  function openAlerts(call: Call) {
    const latest = new Map(sarifs.map(({ sarif }) => [sarif.runs[0].automationDetails.id.slice(0, -1), sarif.runs[0]]));
    const alerts = [...latest].flatMap(([category, { results }]) =>
      results.map(() => ({ most_recent_instance: { category } })),
    );
    return sarifs.length > 0 ? pageOf(alerts, call) : refuse(404, 'no analysis found');
  }

  const routes = {
    [`POST ${root}/code-scanning/sarifs`]: upload,
    [`GET ${root}/code-scanning/sarifs/\\d+`]: () => ({ body: { processing_status: 'complete' } }),
    [`GET ${root}/code-scanning/alerts`]: openAlerts,
  };
  return { sarifs, routes };
}
