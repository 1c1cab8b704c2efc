/** logi's own secrets, and any JWT. */
const SECRET = /(?:logi_(?:secret|pak|rt|hof|sk)_|whsec_|ltgt_)[\w+/=-]*|eyJ[\w-]*\.[\w-]+\.[\w-]*/g;

/** For text that a caller chose and that will be logged: a secret may have been put in the wrong parameter. */
export function redact(text: string): string {
  return text.replace(SECRET, "[secret]");
}

export function looksLikeSecret(text: string): boolean {
  return redact(text) !== text;
}
