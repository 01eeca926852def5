import { loadProject } from '../../src/config/load.js';
import { PwlabsError } from '../../src/shared/errors.js';
import { cleanEnv, createProject, type Files, type Options } from '../support/project.js';

const SCRIPT = `
  const load = require('path').join(require.resolve('pwlabs'), '../config/load.js');
  try {
    console.log(JSON.stringify(require(load).loadProject()));
  } catch (error) {
    if (error.name !== 'PwlabsError') throw error;
    console.log(JSON.stringify({ error: error.message }));
  }`;

/**
 * Loads the config of a new project. Gives the project, or the message of a known error.
 * A config that is code gets a process of its own, where Node's loader and the built package run it.
 */
export async function loadConfig(files: Files, options: Options = {}) {
  const project = createProject(files, { git: false });
  const hasCode = Object.keys(files).some((name) => /[jt]s$/i.test(name));
  if (!hasCode) return loadHere(project.path(options.cwd ?? '.'), { ...cleanEnv(), ...options.env });
  const { stdout, stderr } = await project.node(['--eval', SCRIPT], options);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

function loadHere(cwd: string, env: NodeJS.ProcessEnv) {
  const before = { cwd: process.cwd(), env: process.env };
  process.chdir(cwd);
  process.env = env;
  try {
    return loadProject();
  } catch (error) {
    if (!(error instanceof PwlabsError)) throw error;
    return { error: error.message };
  } finally {
    process.chdir(before.cwd);
    process.env = before.env;
  }
}
