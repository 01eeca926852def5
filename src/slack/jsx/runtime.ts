// The automatic JSX runtime. A component is a plain function, called at once; there is no tree to render later.
import { PwlabsError } from '../../shared/errors.js';
import type { SlackBlock } from '../types.js';

/** Anything that may stand between two tags. Booleans, null and undefined show nothing. */
export type SlackNode = object | string | number | boolean | null | undefined;

export declare namespace JSX {
  /** TypeScript gives all JSX one type, and this one must serve as a block and as a template's whole result. */
  type Element = SlackBlock & SlackBlock[];
  type ElementType = (props: never) => SlackNode;
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicAttributes {
    key?: unknown;
  }
}

export function jsx<Props>(component: (props: Props) => SlackNode, props: Props): JSX.Element {
  if (typeof component !== 'function') {
    throw new PwlabsError(`<${String(component)}> is not a Slack component.`, {
      cure: 'Use those of pwlabs/slack/jsx, such as <Section>.',
    });
  }
  return component(props) as JSX.Element;
}

export function Fragment({ children }: { children?: SlackNode }): SlackNode[] {
  return flatten(children);
}

export function flatten(children: unknown): (object | string | number)[] {
  return [children].flat(Infinity).filter((child) => child != null && typeof child !== 'boolean') as object[];
}
