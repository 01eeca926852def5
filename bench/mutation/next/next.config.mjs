export default {
  productionBrowserSourceMaps: true,
  agentRules: false,
  experimental: { serverSourceMaps: true, agentUpgrade: false },
  redirects: async () => [{ source: '/shop', destination: '/teas', permanent: false }],
};
