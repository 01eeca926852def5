export { BaseTemplate } from '../slack/templates/base.js';
export { WithOptionsTemplate } from '../slack/templates/with-options.js';
export { WithTableTemplate } from '../slack/templates/with-table.js';
export type { BaseTemplateOptions, WithOptionsTemplateOptions, WithTableTemplateOptions } from '../slack/types.js';
