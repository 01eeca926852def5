import { describe, expect, test } from 'vitest';
import { openRecording } from '../../src/profile/lookup/recording.js';
import { sourcesOf } from '../../src/selection/sources.js';
import { createProject } from '../support/project.js';
import { PROFILE, profileOf } from './support.js';

describe('the recording that burn-in opens', () => {
  const tests = [
    { title: ['cart', 'adds'], ms: 100, loaded: '0', ran: '0' },
    { title: 'looks', ms: 200, loaded: '0', commit: 'b'.repeat(40) },
    { title: 'is up', ms: 1000, spec: 'b.spec.ts' },
  ];
  const project = createProject({ [`e2e/${PROFILE}`]: profileOf(tests, { files: ['../src/cart.js'] }) });
  const open = () => openRecording({ dir: project.path('e2e') }, project.dir);

  test('of version 1 gives the tests that ran a file, or all that loaded it, each with its commit', async () => {
    const recording = await open();
    const adds = {
      spec: 'e2e/a.spec.ts',
      titlePath: ['cart', 'adds'],
      why: expect.stringMatching(/, recorded at aaaaaaa$/),
    };
    const looks = { spec: 'e2e/a.spec.ts', titlePath: ['looks'], why: expect.stringMatching(/, recorded at bbbbbbb$/) };
    const before = 'export const add = () => a();';

    async function testsFor(name: string, before: string, after: string) {
      const [file, suite] = [
        project.path(name),
        { root: project.dir, configDir: project.dir, projects: [], webServers: [] },
      ];
      project.write({ [name]: after });
      const sources = sourcesOf(suite, [{ file, now: 'file' }], new Map([[file, before]]), { files: [], links: [] });
      return (await recording.lookUp(sources))(file)?.tests;
    }

    expect(await testsFor('src/cart.js', before, before.replace('a()', 'b()'))).toEqual([adds]);
    expect(await testsFor('src/cart.js', before, `${before} b();`)).toEqual([adds, looks]);
    // A minifier may have folded it, which that version does not tell.
    expect(await testsFor('src/cart.js', 'const f = () => 1;', 'const f = () => 2;')).toEqual([adds, looks]);
    expect(await testsFor('src/cart.css', '', 'a {}')).toBeUndefined();
  });

  test("gives its age, and a spec's duration or else the median", async () => {
    const recording = await open();

    expect(recording.description).toMatch(/recorded at aaaaaaa, .+ ago \(1 test at an earlier commit\)/);
    expect(['a', 'b', 'new'].map((name) => recording.durationOf(`e2e/${name}.spec.ts`))).toEqual([300, 1000, 650]);
  });

  test('is undefined where nothing was recorded', async () => {
    const project = createProject({});

    expect(await openRecording(project, project.dir)).toBeUndefined();
  });
});
