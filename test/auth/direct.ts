// Logs in from the test's own process.
import { accountOf } from '../../src/auth/accounts/account.js';
import { logIn } from '../../src/auth/login/login.js';
import { authSchema } from '../../src/auth/schema.js';
import { user } from './app.js';

export function annAt(url, auth, provider?) {
  const config = authSchema.parse({ users: { ann: user('ann') }, environment: 'local', ...auth });
  const settings = { config, provider, storageDir: '/unused', timeout: config.timeout ?? 60_000 };
  return accountOf(settings, { userIdentifier: 'ann' }, url);
}

export const logInTo = (url, auth, provider?) => logIn(annAt(url, auth, provider), { use: {} });

export const failure = (login) =>
  login.then(
    () => 'it logged in',
    (error) => error.message,
  );
