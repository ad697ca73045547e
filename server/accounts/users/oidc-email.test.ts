import { expect, test } from 'vitest';
import { vouchedEmail } from './oidc-email';

const email = 'a@example.com';

test.each([
  [{ email, email_verified: true }, {}, email, email],
  [{ email, email_verified: 'True' }, {}, email, email],
  [{ email }, { email: 'A@example.com', email_verified: 'true' }, email, email],
  [{}, { email, email_verified: true }, email, email],
  [{ email }, {}, 'unconfirmed', email],
  [{ email }, { email: 'other@example.com', email_verified: true }, 'unconfirmed', email],
  [{ email, email_verified: false }, { email, email_verified: true }, 'unverified', 'unverified'],
  [{ email }, { email_verified: 'false' }, 'unverified', 'unverified'],
  [{ email_verified: true }, {}, 'no_address', 'no_address'],
  [{ email_verified: true }, { upn: email }, 'unconfirmed', email],
  [{ upn: 'other@example.com' }, { email, email_verified: true }, email, email],
  [{}, { upn: 'ACME\\a' }, 'no_address', 'no_address'],
])('userinfo %j and ID token %j give %s, and %s from a trusted issuer', (userinfo, idToken, ...expected) => {
  const outcomes = [false, true].map((trusted) => vouchedEmail(userinfo, idToken, trusted));
  expect(outcomes.map((outcome) => outcome.email ?? outcome.problem)).toEqual(expected);
});
