// A server that shows forms answers a wrong password with 200, and often with a cookie for the visitor.

import type { APIResponse } from '@playwright/test';
import { PwlabsError } from '../../shared/errors.js';
import { formatKeys } from '../../shared/values.js';
import type { Account } from '../accounts/account.js';
import { isSet } from '../settings.js';

const LOGIN_PAGE = /log[-_]?[io]n|sign[-_]?in|sessions?\/new|auth\/error/i;
const ERROR_KEY = /^(error|fail|invalid)|[_-](error|failed)$/i;
const PASSWORD_FIELD = /<input[^<>]*type=["']?password/i;
const COMPLAINT = /\b(invalid|incorrect|wrong) (\w+ (or|and) )?(password|credentials)|credentials do not match/i;
const SIGNED_IN = /(log|sign)[-_ ]?out|(new|change)[-_ ]?(your )?password/i;

/** Throws if the reply that a login ended with shows two signs of a refusal. With `validate`, that decides. */
export async function checkLastPage(reply: APIResponse, account: Account, loginPath?: string): Promise<void> {
  if (isSet(account.settings.config, 'validate')) return;
  const { pathname, searchParams } = new URL(reply.url());
  const page = (await reply.text().catch(() => '')).replace(/<script[\s\S]*?<\/script/gi, '');
  const signs = [
    LOGIN_PAGE.test(pathname) ||
      (loginPath !== undefined && pathname.endsWith(new URL(loginPath, 'http://any').pathname)),
    [...searchParams.keys()].some((key) => ERROR_KEY.test(key)),
    PASSWORD_FIELD.test(page) && !SIGNED_IN.test(page),
    COMPLAINT.test(page),
  ];
  if (signs.filter(Boolean).length < 2) return;
  throw new PwlabsError(`the login was refused: it ended at the login form, ${pathname}.`, {
    cure: `Check ${formatKeys(['auth', 'users', account.options.userIdentifier])}. If it did work, set auth.validate.`,
  });
}
