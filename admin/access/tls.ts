import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { ConfigError, messageOf } from '../../base/errors.js';

export interface Tls {
  readonly cert: string;
  readonly key: string;
  readonly leaf: X509Certificate;
}

function attempt<T>(step: () => T, problem: string, advice: string): T {
  try {
    return step();
  } catch (cause) {
    throw new ConfigError(`${problem} (${messageOf(cause)}). ${advice}`, { cause });
  }
}

function readPem(place: string, file: string): string {
  const read = (): string => readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  return attempt(read, `${place}: the file cannot be read`, 'Check its path, and who may read it.');
}

/** `place` is the key or flag that named the file. */
export function readCertificate(place: string, file: string): Omit<Tls, 'key'> {
  const cert = readPem(place, file);
  const leaf = attempt(() => new X509Certificate(cert), `${place}: ${file} holds no certificate`, 'Give one as PEM.');
  return { cert, leaf };
}

/** The paths are relative to `folder`. */
export function loadTls(files: { certificate: string; key: string }, folder: string): Tls {
  const { cert, leaf } = readCertificate('admin.tls.certificate', resolve(folder, files.certificate));
  const key = readPem('admin.tls.key', resolve(folder, files.key));
  const advice = "Give the certificate's own key, as PEM with no passphrase.";
  attempt(() => createSecureContext({ cert, key }), 'admin.tls.key: it cannot be used', advice);
  return { cert, key, leaf };
}
