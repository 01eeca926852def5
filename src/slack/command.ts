import { once } from 'node:events';
import { statSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { publishRun, RUN_VARIABLE } from '../contract/handoff.js';
import type { Project } from '../contract/run.js';
import { mergeReports, withoutStack } from '../playwright/launch/quiet-commands.js';
import { blobReportsIn, gatherReports } from '../playwright/reporting/blob-reports.js';
import { preset as quarantinePreset } from '../quarantine/preset.js';
import { describeRun } from '../run/describe-run.js';
import { RECORDER, STATUS_REPORTER } from '../run/features.js';
import { type Lifetime, withLifetime } from '../run/lifetime.js';
import { PwlabsError } from '../shared/errors.js';
import { remove } from '../shared/system/files.js';
import { displayPath, packagePath } from '../shared/system/paths.js';
import { print, say } from '../shared/terminal.js';
import { createSlackHandler } from './filter/handler.js';
import { serve } from './filter/server.js';
import { composeMessage } from './message/compose.js';
import { type Merged, mergedNote, shardFilesNote } from './notes.js';
import { reportWithoutTests } from './results/collect.js';
import { sampleReport } from './results/sample.js';
import { readShardFiles, type ShardFile, standsAlone, withShardFiles } from './results/shard-files.js';
import { isWanted, send } from './transport/notify.js';

const BUILDER = 'https://app.slack.com/block-kit-builder';

/** `pwlabs slack send`. Gives 1 where the message could not be posted, whatever the tests did. */
export async function sendMerged(project: Project, folder: string): Promise<number> {
  const { slack } = project.config;
  if (!slack) {
    throw new PwlabsError("pwlabs' config has no `slack` key, so there is nowhere to post.", {
      cure: 'Add one: slack: { send: { webhook: process.env.SLACK_WEBHOOK_URL } }',
    });
  }
  return withLifetime(async (lifetime) => {
    const { status, message } = await merge(project, folder, lifetime);
    if (isWanted(slack, status)) return (await send(async () => message, slack, path.resolve(folder))) ? 0 : 1;
    say(`nothing was posted to Slack: slack.when is "${slack.when}".`);
    return 0;
  });
}

/** `pwlabs slack preview`. With no folder it shows a sample run. */
export function previewMessage(project: Project, folder: string | undefined): Promise<number> {
  return withLifetime(async (lifetime) => {
    const { payload } = folder
      ? (await merge(project, folder, lifetime)).message
      : await composeMessage(sampleReport(), project.config.slack ?? {}, project.dir);
    process.stdout.write(`${JSON.stringify(payload, null, 2)}\n`);
    say(`nothing was sent. To see ${folder ? 'this message' : 'this sample'} in the Block Kit Builder, open:`);
    print(`${BUILDER}#${encodeURIComponent(JSON.stringify({ blocks: payload.blocks }))}`);
    return 0;
  });
}

/** `pwlabs slack listen`. It runs until a signal stops it. */
export function listen(host: string, port: number): Promise<number> {
  const handler = createSlackHandler();
  return withLifetime(async ({ signal, defer }) => {
    const server = await serve(handler, host, port);
    defer('stop listening', () => server.close().closeAllConnections());
    const { address, family, port: bound } = server.address() as AddressInfo;
    say(`answering Slack on http://${family === 'IPv6' ? `[${address}]` : address}:${bound}`);
    if (!signal.aborted) await once(signal, 'abort');
    return 0;
  });
}

async function merge(project: Project, folder: string, lifetime: Lifetime): Promise<Merged> {
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const shardFiles = isFolder ? readShardFiles(folder) : [];
  const blobs = await blobReportsIn(folder);
  if (blobs.length > 0) return mergeBlobs(project, { folder, blobs, shardFiles }, lifetime);
  if (shardFiles.some(standsAlone)) {
    // No shard got as far as a report of Playwright's. A cause among the files makes this a failure.
    const { result } = reportWithoutTests({ status: 'passed', startTime: new Date() });
    const report = { result: withShardFiles(result, shardFiles), testCases: [] };
    const message = await composeMessage(report, project.config.slack ?? {}, project.dir);
    return { status: report.result.status, message };
  }
  throw new PwlabsError(`${displayPath(folder)} ${isFolder ? 'holds no blob report' : 'is not a folder'}.`, {
    cure: 'Run each shard with --reporter=blob, and gather their blob-report folders in one folder.',
  });
}

async function mergeBlobs(
  project: Project,
  { folder, blobs, shardFiles }: { folder: string; blobs: string[]; shardFiles: ShardFile[] },
  { signal, defer }: Lifetime,
): Promise<Merged> {
  const run = describeRun(project, [], { command: 'test' });
  defer('remove the temporary files', () => remove(run.scratchDir));
  publishRun(run);
  shardFilesNote.write(run, shardFiles);
  const gathered = path.join(run.scratchDir, 'blobs');
  gatherReports(blobs, gathered);

  // A shard writes its blob report before quarantine has had its say, so the merged run is judged anew.
  const { leadingReporters = [] } = quarantinePreset(run);
  const judges = project.config.quarantine.length > 0 ? [RECORDER, ...leadingReporters, STATUS_REPORTER] : [];
  const reporters = [...judges, packagePath('dist/slack/reporters/merged.js')];
  const env = { ...process.env, [RUN_VARIABLE]: run.scratchDir };
  const { stderr } = await mergeReports(run.playwright, gathered, reporters, { env, signal });
  const merged = mergedNote.read(run);
  if (!merged) {
    throw new PwlabsError(`Playwright could not merge the reports in ${displayPath(folder)}:`, {
      details: [withoutStack(stderr)],
      cure: 'The folder must hold only whole blob reports, written by this version of Playwright or an older one.',
    });
  }
  process.stderr.write(stderr);
  return merged;
}
