import type { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRecord } from '../base/data.js';
import { writeAtomically } from '../base/files.js';
import { shortHash } from '../base/names.js';

const MEMORY_MS = 24 * 3_600_000;

/**
 * The certificates that have lately passed full verification, for one authority and one server name. Before Node
 * takes any authority it parses all its built-in ones, which is a sixth of a push; recognising a certificate spares that.
 */
export class KnownCertificates {
  private readonly file: string;
  /** By fingerprint, until when each is trusted. */
  private readonly expiries = new Map<string, number>();

  constructor(folder: string, authority: string, serverName: string) {
    this.file = join(folder, `${shortHash(`${serverName}\n${authority}`, 64)}.json`);
    try {
      const stored: unknown = JSON.parse(readFileSync(this.file, 'utf8'));
      for (const [fingerprint, expiry] of Object.entries(isRecord(stored) ? stored : {})) {
        if (typeof expiry === 'number' && expiry > Date.now()) this.expiries.set(fingerprint, expiry);
      }
    } catch {
      // With no record, every certificate is verified in full.
    }
  }

  get isEmpty(): boolean {
    return this.expiries.size === 0;
  }

  has(certificate: X509Certificate | undefined): boolean {
    return certificate !== undefined && (this.expiries.get(certificate.fingerprint256) ?? 0) > Date.now();
  }

  add(certificate: X509Certificate): void {
    if (this.has(certificate)) return;
    this.expiries.set(certificate.fingerprint256, Math.min(Date.now() + MEMORY_MS, Date.parse(certificate.validTo)));
    try {
      writeAtomically(this.file, JSON.stringify(Object.fromEntries(this.expiries)), 0o600);
    } catch {
      // A home that cannot be written to costs only time.
    }
  }
}
