import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Makes `name.crt` and `name.key` in the folder. Without an `issuer` there, the certificate is an authority's. */
export function makeCertificate(folder: string, name: string, issuer?: string) {
  const signing = issuer
    ? `-CA ${issuer}.crt -CAkey ${issuer}.key -addext subjectAltName=DNS:${name} -addext basicConstraints=CA:false`
    : '';
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${signing}`;
  execFileSync('openssl', command.trim().split(' '), { cwd: folder, stdio: 'pipe' });
  return { cert: join(folder, `${name}.crt`), key: join(folder, `${name}.key`) };
}
