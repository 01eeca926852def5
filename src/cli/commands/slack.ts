import type { Command } from 'commander';

export function addSlack(_program: Command): void {}
