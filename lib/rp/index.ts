// What apps import as `logi/rp`. It needs only jose and Node's own modules.

export { type AccessTokenClaims, createTokenVerifier } from "./access-token";
export { type Client, LogiError } from "./client";
export { type LogiEvent } from "./events";
export { createPostgresStore, type Queryable } from "./postgres-store";
export { type LogiProfile, type LogiProvider, logiProvider } from "./provider";
export { createReconciler, type Reconciler, type ReconcilerOptions } from "./reconciler";
export { createResolver, type Person, type Resolver, type Userinfo } from "./resolver";
export { type Link, type LinkStore, type Tier } from "./store";
export { verifyWebhook, type WebhookRequest } from "./webhook";
