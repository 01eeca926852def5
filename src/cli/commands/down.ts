import type { Command } from 'commander';

export function addDown(_program: Command): void {}
