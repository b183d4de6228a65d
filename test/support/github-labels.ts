// The label routes of the GitHub stand-in.
import { invalid, pageOf, refuse } from './github-replies.js';
import type { Call } from './http.js';

export function labelRoutes(root: string, labels: Map<string, { color: string; description?: string }>) {
  function addLabel(call: Call) {
    const { name, color = 'ededed', description } = call.json();
    if (labels.has(name)) return invalid('name', 'already_exists');
    if (name.length > 50 || !/^[0-9a-f]{6}$/i.test(color) || description?.length > 100)
      return invalid('label', 'invalid');
    labels.set(name, { color, description });
    return { status: 201, body: { name, color, description } };
  }

  return {
    [`GET ${root}/labels`]: (call) =>
      pageOf(
        [...labels].map(([name, rest]) => ({ name, ...rest })),
        call,
      ),
    [`GET ${root}/labels/(.+)`]: (_, name) =>
      labels.has(name) ? { body: { name, ...labels.get(name) } } : refuse(404, 'Not Found'),
    [`POST ${root}/labels`]: addLabel,
  };
}
