import { urlOn } from "../../platform/http/hosts";
import { dropIdentity } from "../upstream/waiting-identity";
import { hostedForm } from "./hosted-form";

/** For someone who picked the wrong account at a provider. */
export const forgetIdentityForm = hostedForm("/session/new", ({ journey, visit }) => {
  dropIdentity(visit);
  return Promise.resolve(urlOn("api", "/session/new", journey.query));
});
