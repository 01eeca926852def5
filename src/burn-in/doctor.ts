import type { Check } from '../contract/check.js';
import type { Project } from '../contract/run.js';
import { findBase, findRoot } from '../selection/changes/base.js';
import { isPwlabsError } from '../shared/errors.js';

/** Whether burn-in would find git, the repository and its base. Only a base that the config names can fail. */
export async function checkBurnIn({ config, dir }: Project): Promise<Check[]> {
  const name = 'burn-in';
  const { baseBranch } = config.burnIn;
  try {
    const { base, mergeBase } = await findBase(await findRoot(dir), baseBranch);
    return [{ name, status: 'ok', finding: `compares with ${base}, from ${mergeBase.slice(0, 7)}` }];
  } catch (error) {
    if (!isPwlabsError(error)) throw error;
    const [finding = '', ...cure] = error.message.split('\n').map((line) => line.trim());
    return [{ name, status: baseBranch ? 'fail' : 'warn', finding, cure: cure.join('\n') }];
  }
}
