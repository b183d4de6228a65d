// Stands for undici in the bundles. The Actions toolkit imports it at once, which takes as long as starting Node, but
// calls it only for an Octokit request that brings no `fetch` of its own.
const load = () => require('./undici.js');

module.exports = {
  get fetch() {
    return load().fetch;
  },
  get ProxyAgent() {
    return load().ProxyAgent;
  },
};
