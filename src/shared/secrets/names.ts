// Which names hold a secret. The patterns match a name's words: `dbPassword2` and `DB_PASSWORD` are both "db password".

/** These may also end a word, as in PGPASSWORD. */
const CREDENTIAL = /(pass(word|wd|phrase|code)|(?<!by|com|sur|over|multi)pass|pwd|secret|token|credential|jwt)s?\b/;
const WHOLE_WORD = /\b(pw|creds|authorization)\b|\b(secret id|webhooks?( url| uri)?)\b/;
const LAST_WORD =
  /\b(auth( header| code)?|pin( code)?|t?otp( code)?|cookies?( value| header)?|pat|salt|(?<!desktop )session( ?id)?)$/;
const KEY = /(^keys?$| keys?\b|(api|access|secret|private|auth|app|license|master|signing|ssh)key\b)/;
const HARMLESS_KEY =
  /\b(public|publishable)\b|^primary key|\b(pub|site|cache|surrogate|sort|partition|foreign|idempotency|routing|object|project|issue|tenant|flag|translation) keys?\b/;
/** A last word that makes the value a fact about a secret, as in TOKEN_FILE. */
const DESCRIPTION =
  / (files?|path|dir|(?<!webhook )ur[li]|endpoint|host|port|domain|name|(?<!secret |session )id|type|status|version|scopes?|mode|method|algorithm|issuer|audience|prefix|field|selector|policy|helper|length|count|rate|ttl|timeout|expiry|expires( in| at)?|enabled|required)$/;
const WORKING_FOLDER = /^(OLD)?PWD$/;

/** Whether the name of a variable, a field or a header says that its value is a secret. */
export function isSecretName(name: string): boolean {
  const words = (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(' ').toLowerCase();
  if (WORKING_FOLDER.test(name) || DESCRIPTION.test(words)) return false;
  if (CREDENTIAL.test(words) || WHOLE_WORD.test(words) || LAST_WORD.test(words)) return true;
  return KEY.test(words) && !HARMLESS_KEY.test(words);
}

/** Wider, for the cookies, headers and storage of a session, which frameworks name freely: `PHPSESSID`, `connect.sid`. */
export function isSessionName(name: string): boolean {
  return isSecretName(name) || /auth|token|sess|sid\b|[cx]srf/i.test(name);
}
