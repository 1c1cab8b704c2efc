/** Takes a hostname as `URL` gives it. */
export function isLoopbackHost(hostname: string): boolean {
  return /^((.*\.)?localhost|\[::1\]|127(\.\d{1,3}){3})$/.test(hostname);
}
