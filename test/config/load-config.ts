import { createProject } from '../support/project.js';

const SCRIPT = `
  const load = require('path').join(require.resolve('pwlabs'), '../config/load.js');
  try {
    console.log(JSON.stringify(require(load).loadProject()));
  } catch (error) {
    if (error.name !== 'PwlabsError') throw error;
    console.log(JSON.stringify({ error: error.message }));
  }`;

/** Loads the config of a new project in a process of its own. Gives the project, or the message of a known error. */
export async function loadConfig(files, options?) {
  const { stdout, stderr } = await createProject(files, { git: false }).node(['--eval', SCRIPT], options);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}
