const { PORT, LAUNCH_OPTIONS = '{}' } = process.env;

module.exports = {
  testDir: 'tests',
  workers: 2,
  use: { baseURL: `http://127.0.0.1:${PORT}`, launchOptions: JSON.parse(LAUNCH_OPTIONS) },
  webServer: { command: 'node server.js', url: `http://127.0.0.1:${PORT}/echo` },
};
