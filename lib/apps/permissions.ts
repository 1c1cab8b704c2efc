const USER = ["read:profile", "write:profile"] as const;
const ADMIN = [...USER, "read:users", "write:users", "read:audit", "read:sessions"] as const;

/** These gate logi's own routes. Any other permission is for the app to give a meaning to. */
export const PERMISSIONS = [...ADMIN, "delete:users", "read:roles", "write:roles", "delete:sessions"] as const;
export type Permission = (typeof PERMISSIONS)[number];

export const DEFAULT_ROLES = [
  { name: "owner", description: "Manages users, roles and sessions", permissions: [...PERMISSIONS] },
  { name: "admin", description: "Manages users", permissions: [...ADMIN] },
  { name: "user", description: "Manages their own profile", permissions: [...USER] },
];

/** Names are compared by this, so that Admin is not a second admin. */
export function roleKey(name: string): string {
  return name.normalize("NFKC").trim().toLowerCase();
}

/** Lists of roles travel with commas and semicolons between them. */
export function roleNameFault(name: string): string | undefined {
  if (name.length < 2 || name.length > 64) return "must have 2 to 64 characters";
  return /[,;\p{C}]/u.test(name) ? "cannot have a comma, a semicolon or a control character" : undefined;
}

export function permissionFault(text: string): string | undefined {
  return /^[\w.:*/-]{1,64}$/.test(text)
    ? undefined
    : "must be up to 64 letters, digits or any of : . _ - / *, such as read:posts";
}
