import type { FullResult } from '@playwright/test/reporter';
import { currentRun } from '../../contract/handoff.js';
import { isListOrUi } from '../../playwright/launch/this-command.js';
import { progressNote } from '../notes.js';
import { Observer } from './observer.js';

/** The reporter that the preset adds. It tells the step how far it got, so that a run is reported just once. */
export default class InjectedReporter extends Observer {
  readonly #run = isListOrUi() ? undefined : currentRun();

  constructor() {
    super();
    if (this.#run) progressNote.write(this.#run, 'started');
  }

  async onEnd(result: FullResult): Promise<void> {
    const run = this.#run;
    if (!run) return;
    progressNote.write(run, 'reported');
    await this.post(result, () => run.config.slack ?? {}, run.dir);
  }
}
