import { call } from '../api.js';
import { element, field } from '../dom.js';

export function loginView(root) {
  const name = field('Name');
  const password = field('Password', 'password');
  const status = element('output', {});
  const onclick = () => signIn(name.input.value, password.input.value, status);
  root.append(name.label, password.label, element('button', { onclick }, 'Sign in'), status);
}

async function signIn(username, password, status) {
  const reply = await call('login', { username, password });
  status.value = reply.error ?? `Signed in as ${reply.username}`;
}
