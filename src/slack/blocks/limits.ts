/** Slack's limits. Lengths are counted in UTF-16 units, which is never fewer than the characters that Slack counts. */
export const LIMITS = {
  blocks: 50,
  header: 150,
  text: 3000,
  fields: 10,
  field: 2000,
  contextElements: 10,
  actionElements: 25,
  label: 75,
  placeholder: 150,
  url: 3000,
  value: 2000,
  altText: 2000,
  options: 100,
  id: 255,
  /** Of all blocks, as JSON. Slack gives no figure, and users report refusals from about 11,000. */
  size: 9000,
  /** With it, a message stays under 10,000. */
  fallback: 700,
} as const;
