import { ApiError } from "../platform/http/api-error";
import { type Handler, refusal } from "../platform/http/endpoint";
import { Visit } from "../platform/http/visit";

export const unknownEndpoint: Handler = (request) => {
  const error = new ApiError("not_found", "there is no such route; see /.well-known/openid-configuration");
  return Promise.resolve(refusal(error, new Visit(request.headers), "program"));
};
