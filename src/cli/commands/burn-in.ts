import type { Command } from 'commander';

export function addBurnIn(_program: Command): void {}
