/** Cuts a description to fit a table's column. */
export function shorten(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 3).trimEnd()}...` : text;
}
