// Next.js has no setting that turns off its look-up of its latest version, so this preloaded file refuses the request.
const { fetch } = globalThis;
globalThis.fetch = (resource, options) =>
  String(resource).endsWith('/package/next/dist-tags')
    ? Promise.reject(new Error('The version check is off.'))
    : fetch(resource, options);
