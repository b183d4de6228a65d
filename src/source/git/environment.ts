import { devNull } from 'node:os';
import type { Environment } from '../../basics/environment.js';

/** Where the checkout came from, and the token that may read it. */
export interface Remote {
  token: string;
  serverUrl: string;
  branch: string;
}

export type GitEnvironment = Record<string, string>;

/** What git needs to run and to reach a server. The rest could point it at another repository, or log the token. */
const PASSED =
  /^(?:PATH|PATHEXT|HOME|HOMEDRIVE|HOMEPATH|USERPROFILE|PROGRAMDATA|SYSTEMROOT|XDG_CONFIG_HOME|TMPDIR|TE?MP|(?:DY)?LD_LIBRARY_PATH|DEVELOPER_DIR|SSH_AUTH_SOCK|SSL_CERT_(?:FILE|DIR)|CURL_CA_BUNDLE|(?:HTTPS?|ALL|NO)_PROXY|GIT_(?:EXEC_PATH|SSL_\w+|SSH_COMMAND|CONFIG_(?:GLOBAL|SYSTEM|NOSYSTEM)))$/i;

/** Settings travel in the environment, so that the token is in no command line and no file. */
export function gitEnvironment(env: Environment, options: { trust?: string; remote?: Remote }): GitEnvironment {
  const { trust, remote } = options;
  const settings = [
    ['core.fsmonitor', 'false'],
    ['core.hooksPath', devNull],
    ['gc.auto', '0'],
    ['maintenance.auto', 'false'],
    // The oldest commit of a shallow checkout would seem to change every file.
    ['log.showRoot', 'false'],
    // Only version 2 lets any server be asked for a commit by its id.
    ['protocol.version', '2'],
    // In a container the checkout belongs to another user.
    ...(trust ? [['safe.directory', trust.replaceAll('\\', '/')]] : []),
    ...(remote ? credentials(remote) : [['protocol.allow', 'never']]),
  ];
  return Object.fromEntries([
    ...Object.entries(env).filter(([name, value]) => value !== undefined && PASSED.test(name)),
    ...Object.entries({ LC_ALL: 'C', GIT_TERMINAL_PROMPT: '0', GIT_OPTIONAL_LOCKS: '0', GIT_NO_REPLACE_OBJECTS: '1' }),
    ['GIT_CONFIG_COUNT', String(settings.length)],
    ...settings.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]),
  ]);
}

function credentials({ token, serverUrl }: Remote): string[][] {
  if (!token) return [];
  const scope = `http.${new URL(serverUrl).origin}/`;
  return [
    // An empty value drops the header that actions/checkout may have left: GitHub refuses a request with two.
    [`${scope}.extraheader`, ''],
    [`${scope}.extraheader`, `Authorization: Basic ${Buffer.from(`x-access-token:${token}`).toString('base64')}`],
    // After a redirect git would send the header to the new host.
    [`${scope}.followRedirects`, 'false'],
  ];
}
