import { expect, test } from 'vitest';
import { vouchedEmail } from './oidc-email';

const email = 'a@example.com';

test.each([
  [{ email, email_verified: true }, {}, email, email],
  [{ email, email_verified: 'True' }, {}, email, email],
  [{ email }, { email: 'A@example.com', email_verified: 'true' }, email, email],
  [{}, { email, email_verified: true }, email, email],
  [{ email }, {}, undefined, email],
  [{ email }, { email: 'other@example.com', email_verified: true }, undefined, email],
  [{ email, email_verified: false }, { email, email_verified: true }, undefined, undefined],
  [{ email }, { email_verified: 'false' }, undefined, undefined],
  [{ email_verified: true }, {}, undefined, undefined],
])('userinfo %j and ID token %j give %s, and %s from a trusted issuer', (userinfo, idToken, ...expected) => {
  expect([false, true].map((trusted) => vouchedEmail(userinfo, idToken, trusted))).toEqual(expected);
});
