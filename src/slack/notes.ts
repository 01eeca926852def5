import { defineNote } from '../shared/notes.js';
import type { ShardFile } from './shard-files.js';
import type { Message, SlackRunResult } from './types.js';

/** The shard, such as "2/4", as pwlabs' own process knows it. Playwright is not always told. */
export const shardNote = defineNote<string>('slack-shard');

/** How far the injected reporter got. There is no note where Playwright stopped before it made its reporters. */
export const progressNote = defineNote<'started' | 'reported'>('slack-progress');

export const shardFilesNote = defineNote<ShardFile[]>('slack-shard-files');

export interface Merged {
  status: SlackRunResult['status'];
  message: Message;
}

export const mergedNote = defineNote<Merged>('slack-merged');
