import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';
import { SYSTEM } from './system.js';

// Where Linux distributions keep their trusted certificates. Go programs, such as kubectl, look in the same places.
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/pki/tls/cacert.pem',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/cert.pem',
];
const FOLDERS = ['/etc/ssl/certs', '/etc/pki/tls/certs'];

/** Splits PEM text, because Node ignores every certificate that follows a damaged one in the same string. */
export function certificatesIn(pem: string): string[] {
  return pem.match(/-----BEGIN (TRUSTED |X509 )?CERTIFICATE-----[^-]+-----END \1CERTIFICATE-----/g) ?? [];
}

function unlessUnreadable(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function filesIn(folder: string): string[] {
  return unlessUnreadable(() => fs.readdirSync(folder)).map((name) => join(folder, name));
}

function storeFiles(): string[] {
  const { SSL_CERT_FILE: file, SSL_CERT_DIR: folders, NODE_EXTRA_CA_CERTS: extra } = process.env;
  const usesFiles = !SYSTEM.hasNativeTrustStore;
  const bundle = file || (usesFiles && BUNDLES.find((path) => fs.existsSync(path)));
  const searched = folders ? folders.split(delimiter) : usesFiles ? FOLDERS : [];
  const files = [bundle, extra, ...searched.flatMap(filesIn)].filter((path): path is string => Boolean(path));
  // The folders hold several links to each certificate.
  return [...new Set(files.flatMap((path) => unlessUnreadable(() => [fs.realpathSync.native(path)])))];
}

/** The macOS keychain or the Windows certificate store. Node can read them from 22.15 on. */
function nativeStore(): string[] {
  if (!SYSTEM.hasNativeTrustStore) return [];
  return (tls as { getCACertificates?: (type: string) => string[] }).getCACertificates?.('system') ?? [];
}

/** The authorities that this machine trusts, together with those that Node trusts by default. */
export function systemAuthorities(): string[] {
  const stored = storeFiles().flatMap((path) => unlessUnreadable(() => certificatesIn(fs.readFileSync(path, 'utf8'))));
  const all = [...tls.rootCertificates, ...nativeStore(), ...stored];
  // Most appear in several places, and parsing them is the slow part.
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()];
}
