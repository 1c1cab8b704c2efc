/**
 * What a handler may use of a request. Next passes a whole `Request`. The launcher passes only this, with a body that has
 * arrived already as `received`, since making a `Request` and its stream costs as much as a hot handler's own work.
 */
export type HttpRequest = Pick<Request, "method" | "url" | "headers" | "body" | "bodyUsed"> & { received?: Buffer };
