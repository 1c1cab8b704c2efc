// People paste codes with spaces, dashes and invisible characters, and type them on full-width keyboards.

export const CODE_DIGITS = 6;
export const RECOVERY_CODE_LENGTH = 10;
/** Crockford's base 32, which leaves out the letters that look like digits. */
export const RECOVERY_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

function bare(typed: string): string {
  return typed.normalize("NFKC").replace(/[^\p{L}\p{N}]/gu, "");
}

export function readDigitCode(typed: string): string | undefined {
  const code = bare(typed);
  return /^\d+$/.test(code) && code.length === CODE_DIGITS ? code : undefined;
}

export function readRecoveryCode(typed: string): string | undefined {
  const code = bare(typed).toLowerCase().replaceAll("o", "0").replace(/[il]/g, "1");
  const isValid = code.length === RECOVERY_CODE_LENGTH && [...code].every((sign) => RECOVERY_ALPHABET.includes(sign));
  return isValid ? code : undefined;
}
