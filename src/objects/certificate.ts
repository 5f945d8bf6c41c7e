import { generate } from 'selfsigned';

const VALID_YEARS = 10;
const DNS_NAME = 2;
const MAX_COMMON_NAME_LENGTH = 64;

/** The `data` of a `kubernetes.io/tls` Secret. */
export async function selfSignedCertificate(host: string): Promise<Record<string, string>> {
  const notAfterDate = new Date();
  notAfterDate.setFullYear(notAfterDate.getFullYear() + VALID_YEARS);
  const pems = await generate([{ name: 'commonName', value: host.slice(0, MAX_COMMON_NAME_LENGTH) }], {
    keySize: 2048,
    algorithm: 'sha256',
    notAfterDate,
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'keyUsage', digitalSignature: true, keyEncipherment: true },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames: [{ type: DNS_NAME, value: host }] },
    ],
  });
  const encode = (pem: string): string => Buffer.from(pem).toString('base64');
  return { 'tls.crt': encode(pems.cert), 'tls.key': encode(pems.private) };
}
