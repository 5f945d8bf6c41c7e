/** Whether a parameter of this name holds a credential itself, and not the name of a Secret. */
export function isSensitive(name: string): boolean {
  return /(password|passwd|passphrase|token|(api|access|secret|private)[-_]?key|client[-_]?secret)$/i.test(name);
}
