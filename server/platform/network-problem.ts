// What went wrong on the way to another server, in place of the codes and texts of Node and OpenSSL.

const PROBLEMS = {
  not_tls: [
    /wrong.version.number|packet.length.too.long|unknown.protocol/i,
    'does not speak TLS on that port',
  ],
  wrong_name: [/ALTNAME|does not match certificate/i, 'has a certificate for another name'],
  expired: [
    /CERT_HAS_EXPIRED|CERT_NOT_YET_VALID|certificate (has expired|is not yet valid)/,
    'has a certificate that is out of date',
  ],
  untrusted: [
    /self.signed|unable.to.(verify|get)|CERT_(UNTRUSTED|SIGNATURE|REVOKED)/i,
    'has a certificate that Tessera does not trust',
  ],
  tls_failed: [/ERR_SSL_|SSL routines|secure TLS connection/, 'broke off the TLS handshake'],
  not_found: [/ENOTFOUND|EAI_|EDNS/, 'has a name that was not found'],
  refused: [/ECONNREFUSED/, 'refused the connection'],
  silent: [/time.?out|ETIMEDOUT/i, 'did not answer in time'],
  unreachable: [/EHOSTUNREACH|ENETUNREACH|EADDRNOTAVAIL/, 'cannot be reached'],
  closed: [/ECONNRESET|EPIPE|UND_ERR_SOCKET|connection.closed/i, 'closed the connection'],
  not_http: [/HPE_/, 'does not speak HTTP on that port'],
} as const;

export interface NetworkProblem {
  kind: keyof typeof PROBLEMS;
  /** Follows the name of the server, as in "refused the connection". */
  text: string;
}

/** Reads messages too, because nodemailer overwrites codes. */
export function networkProblem(error: unknown): NetworkProblem | undefined {
  if (!(error instanceof Error)) return undefined;
  const inner = networkProblem(error instanceof AggregateError ? error.errors[0] : error.cause);
  const said = `${'code' in error ? String(error.code) : ''} ${error.name} ${error.message}`;
  const kinds = Object.keys(PROBLEMS) as NetworkProblem['kind'][];
  const kind = kinds.find((each) => PROBLEMS[each][0].test(said));
  return inner ?? (kind && { kind, text: PROBLEMS[kind][1] });
}

export const TRUST_ADVICE =
  'If its authority is a private one, name that certificate file in NODE_EXTRA_CA_CERTS.';
