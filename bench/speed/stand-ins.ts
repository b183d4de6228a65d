import { artifactsStandIn } from '../../test/support/artifacts.js';
import { githubStandIn } from '../../test/support/github.js';
import { startServer } from '../../test/support/http.js';
import { providerStandIns } from '../../test/support/providers.js';

/** The tests' providers, GitHub and artifact storage, on loopback. */
export async function standIns() {
  const [providers, github, artifacts] = [providerStandIns(), githubStandIn(), artifactsStandIn()];
  const server = await startServer([github.service, artifacts.service, ...providers.services]);
  return { providers, github, artifacts, server, env: providers.env(server.origin, 'anthropic') };
}
