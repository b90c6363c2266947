/** Users' text, made safe to show in a message or on a terminal. */

/** The character as JSON escapes it, such as \u001b. */
export const escaped = (character: string): string =>
  character.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** A user's text as it appears in a message: quoted, cut short, and with control characters escaped. */
export const quote = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text).replace(/[\p{Cc}\p{Cf}]/gu, escaped);
