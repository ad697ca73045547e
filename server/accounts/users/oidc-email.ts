export interface EmailClaims {
  email?: unknown;
  email_verified?: unknown;
}

/**
 * The address that an OIDC provider vouches for. Providers put either claim in userinfo, in the ID token or in
 * both. A trusted issuer need not say that the address is verified, but is believed if it says that it is not.
 */
export function vouchedEmail(
  userinfo: EmailClaims,
  idToken: EmailClaims,
  trusted: boolean,
): string | undefined {
  const email = emailIn(userinfo) ?? emailIn(idToken);
  const verdict = [userinfo, idToken]
    .filter((claims) => (emailIn(claims) ?? email)?.toLowerCase() === email?.toLowerCase())
    .map((claims) => claims.email_verified)
    .find((said) => said != null);
  const verified =
    verdict === undefined
      ? trusted
      : verdict === true || (typeof verdict === 'string' && /^true$/i.test(verdict));
  return verified ? email : undefined;
}

function emailIn({ email }: EmailClaims): string | undefined {
  return typeof email === 'string' && email !== '' ? email : undefined;
}
