import type { Run, Step } from '../contract/run.js';
import { hasOption, optionValue } from '../playwright/launch/arguments.js';
import type { Layout } from '../playwright/layout/layout.js';
import { readLayout } from '../playwright/layout/read.js';
import { PwlabsError } from '../shared/errors.js';
import { warn } from '../shared/terminal.js';
import { type Obstacle, obstaclesOf } from './login/forecast.js';
import { declaredLoginOf, type Settings, settingsOf } from './settings.js';

/** Says what is wrong with the logins before the containers are waited for. `standIns` are their variables. */
export function loginCheckStep(standIns: NodeJS.ProcessEnv): Step {
  return {
    async start(run) {
      if (run.config.auth?.provider) return;
      const settings = settingsOf(run);
      if (!declaredLoginOf(settings) && obstaclesOf(settings, undefined).length === 0) return;
      const options = { env: { ...run.env, ...standIns }, tsconfig: optionValue(run.args, '--tsconfig') };
      // A config may need its containers to load.
      const layout = await readLayout(run.playwright, options).catch(() => undefined);
      const obstacles = obstaclesOf(settings, layout, standIns);
      const fatal = layout ? obstacles.filter((obstacle) => stopsTheRun(obstacle, settings, layout, run)) : [];
      const [first, ...others] = fatal;
      if (first) {
        const details = others.map(({ finding }) => finding);
        throw new PwlabsError(`no container was started, since a login cannot work: ${first.finding}`, {
          details,
          cure: [...new Set(fatal.map(({ cure }) => cure))].join(' '),
        });
      }
      for (const { finding, cure, user } of obstacles) if (user) warn(`${finding} ${cure}`);
    },
  };
}

/** Whether the login is sure to be tried before the tests. Any other fails only the tests that need it. */
function stopsTheRun(
  { isCertain, user }: Obstacle,
  { config }: Settings,
  { projects }: Layout,
  { args }: Run,
): boolean {
  const { eager, sessionScope = 'shared', pool = [], defaultUser, users = {} } = config;
  const isUniform = projects.every(
    ({ use }) => !use.authOptions?.sessionScope && JSON.stringify(use) === JSON.stringify(projects[0]?.use),
  );
  const isSignedIn = !hasOption(args, '--project') || projects.every(({ isSignedOut }) => !isSignedOut);
  const isTried =
    user === undefined ? defaultUser !== undefined || Object.keys(users).length > 0 : isUniform && !pool.includes(user);
  return isCertain && isTried && isSignedIn && Boolean(eager) && sessionScope === 'shared';
}
