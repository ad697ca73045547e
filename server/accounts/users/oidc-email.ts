export interface EmailClaims {
  email?: unknown;
  email_verified?: unknown;
  upn?: unknown;
}

/** The provider gives no address, does not say whether it is verified, or says that it is not. */
export type EmailProblem = 'no_address' | 'unconfirmed' | 'unverified';

export type Vouched = { email: string; problem?: undefined } | { email?: undefined; problem: EmailProblem };

/**
 * The address that an OIDC provider vouches for. Providers put either claim in userinfo, in the ID token or in
 * both. A trusted issuer need not say that the address is verified, but is believed if it says that it is not.
 */
export function vouchedEmail(userinfo: EmailClaims, idToken: EmailClaims, trusted: boolean): Vouched {
  const claimed = addressIn(userinfo.email) ?? addressIn(idToken.email);
  // Microsoft's directories may give only this, which their admins set. Users often choose their `preferred_username`.
  const email = claimed ?? addressIn(userinfo.upn) ?? addressIn(idToken.upn);
  if (!email) return { problem: 'no_address' };
  const verdict = [userinfo, idToken]
    .filter((claims) => (addressIn(claims.email) ?? email).toLowerCase() === email.toLowerCase())
    .map((claims) => claims.email_verified)
    .find((said) => said != null);
  const isVerified = verdict === true || (typeof verdict === 'string' && /^true$/i.test(verdict));
  if (verdict !== undefined && !isVerified) return { problem: 'unverified' };
  // `email_verified` says nothing about a `upn`.
  return trusted || (isVerified && claimed) ? { email } : { problem: 'unconfirmed' };
}

function addressIn(claim: unknown): string | undefined {
  return typeof claim === 'string' && claim.includes('@') ? claim : undefined;
}
