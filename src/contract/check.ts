/** One line of `pwlabs doctor`. */
export interface Check {
  name: string;
  /** `fail` means that a configured feature cannot work. */
  status: 'ok' | 'warn' | 'fail';
  finding: string;
  cure?: string;
}
