export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function field(label, type = 'text') {
  const input = element('input', { type });
  return { input, label: element('label', {}, label, input) };
}
