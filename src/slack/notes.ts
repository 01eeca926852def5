import { defineNote } from '../contract/notes.js';
import type { ShardFile } from './results/shard-files.js';
import type { Message, SlackRunResult } from './types.js';

/** How far the injected reporter got. There is no note where Playwright stopped before it made its reporters. */
export const progressNote = defineNote<'started' | 'reported'>('slack-progress');

export const shardFilesNote = defineNote<ShardFile[]>('slack-shard-files');

export interface Merged {
  status: SlackRunResult['status'];
  message: Message;
}

export const mergedNote = defineNote<Merged>('slack-merged');
