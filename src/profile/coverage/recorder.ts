import type { Browser, BrowserContext, Page } from '@playwright/test';
import { currentTest } from '../../playwright/workers/test-events.js';
import { messageOf } from '../../shared/errors.js';
import { warn } from '../../shared/terminal.js';
import { visits } from './journal.js';
import { Responses } from './responses.js';
import { ScriptStore } from './scripts.js';
import { type Session, type TargetInfo, watchTargets } from './sessions.js';
import { Target } from './target.js';

/** Follows every Chromium of one worker, and writes down what ran during each test. */
export class Recorder {
  private readonly store: ScriptStore;
  private readonly responses: Responses;
  /** `testId` is the last test that the target was open for. */
  private readonly targets = new Map<string, { target: Target; counts: boolean; testId: string | undefined }>();
  /** The pages on which a spec has started JavaScript coverage of its own. */
  private readonly borrowed = new Set<Page>();

  constructor(private readonly scratchDir: string) {
    this.store = new ScriptStore(scratchDir);
    this.responses = new Responses(scratchDir, this.store);
  }

  async watch(browser: Browser): Promise<void> {
    let attached: () => Promise<unknown>;
    try {
      attached = await watchTargets(browser, (session, info) => this.add(session, info));
    } catch (error) {
      warn(`this browser gives no coverage, so its tests record only their durations: ${messageOf(error)}`);
      return;
    }
    this.takeBeforeClose(browser);
    for (const context of browser.contexts()) this.watchContext(context, attached);
    const newContext = browser.newContext.bind(browser);
    browser.newContext = async (options) => this.watchContext(await newContext(options), attached);
  }

  /** Writes down the pages that were closed outside a test, as in `beforeAll` and `afterAll`. */
  flush(): void {
    for (const [id, { target, testId }] of this.targets) {
      if (!target.isClosed) continue;
      if (testId) visits.write(this.scratchDir, { testId, scripts: target.scripts() });
      this.targets.delete(id);
    }
    this.responses.flush();
  }

  async endTest(testId: string): Promise<void> {
    await this.take();
    for (const entry of this.targets.values()) {
      entry.testId = testId;
      if (!entry.target.isClosed) visits.write(this.scratchDir, { testId, scripts: entry.target.scripts() });
    }
    this.responses.endTest(testId);
    this.flush();
    await this.store.settled();
  }

  private async add(session: Session, { targetId, type, openerId = '', canAccessOpener }: TargetInfo): Promise<void> {
    const opener = canAccessOpener ? this.targets.get(openerId)?.target : undefined;
    const target = new Target(session, this.store, opener?.host ?? opener);
    const counts = type === 'page' && !canAccessOpener;
    this.targets.set(targetId, { target, counts, testId: currentTest()?.testId });
    if (counts) await target.follow();
  }

  private watchContext(context: BrowserContext, attached: () => Promise<unknown>): BrowserContext {
    const watchPage = (page: Page): void => {
      this.takeBeforeClose(page);
      this.shareCoverage(page);
    };
    this.takeBeforeClose(context);
    this.responses.watch(context);
    context.on('page', watchPage).pages().forEach(watchPage);
    // On a busy machine, a page could otherwise load its first document before it is counted.
    const newPage = context.newPage.bind(context);
    context.newPage = () => newPage().finally(attached);
    return context;
  }

  private takeBeforeClose(closable: { close(options?: object): Promise<void> }): void {
    const close = closable.close.bind(closable);
    closable.close = async (options) => {
      await this.take();
      return close(options);
    };
  }

  /** Reading V8's counts resets them, so there can be one reader only. While a spec wants them, they are its own. */
  private shareCoverage(page: Page): void {
    const { coverage } = page;
    const [start, stop] = [coverage.startJSCoverage.bind(coverage), coverage.stopJSCoverage.bind(coverage)];
    coverage.startJSCoverage = async (options) => {
      this.borrowed.add(page);
      await Promise.all(this.counting().map((target) => target.stopCounting()));
      return start(options);
    };
    coverage.stopJSCoverage = async () => {
      const entries = await stop();
      const [only, ...others] = this.counting();
      // A Playwright page does not say which target it is.
      if (this.borrowed.delete(page) && this.borrowed.size === 0 && only && others.length === 0) {
        only.add(entries);
        await only.startCounting();
      }
      return entries;
    };
    page.once('close', () => this.borrowed.delete(page));
  }

  private async take(): Promise<void> {
    await Promise.all([...this.counting().map((target) => target.take()), this.responses.settled()]);
  }

  private counting(): Target[] {
    return [...this.targets.values()].flatMap(({ target, counts }) => (counts && !target.isClosed ? [target] : []));
  }
}
