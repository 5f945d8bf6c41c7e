// The upgrade check asks the network for advisories.
module.exports = { experimental: { agentUpgrade: false } };
