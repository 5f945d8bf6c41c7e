const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

/**
 * About how many columns a text without colours takes. The bundle gives this to ora in place of string-width,
 * whose Unicode tables would stay in a watching process as 4 MB.
 */
export default function textWidth(text: string): number {
  return text.length + (text.match(WIDE)?.length ?? 0);
}
