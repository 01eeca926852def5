export {
  Actions,
  Blocks,
  Button,
  Context,
  Divider,
  Header,
  Image,
  Markdown,
  Section,
  StaticSelect,
  Table,
  Td,
  Th,
  Tr,
} from '../slack/jsx/components.js';
export { Fragment, type JSX, jsx, jsx as jsxDEV, jsx as jsxs, type SlackNode } from '../slack/jsx/runtime.js';
