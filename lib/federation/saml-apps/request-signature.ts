import { verify } from "node:crypto";
import { NS } from "../../apps/saml/names";
import type { SamlSettings } from "../../apps/saml/settings";
import { readCertificate } from "../../platform/crypto/certificate";
import { ApiError } from "../../platform/http/api-error";
import type { Params } from "../../platform/http/params";
import type { HttpRequest } from "../../platform/http/request";
import { attribute, child, children, descendants } from "../../platform/xml/elements";
import { type AuthnRequest, decodeBase64 } from "./authn-request";
import { SAML_APP_CAUSES } from "./errors";

/** SHA-1 is still some libraries' default. A forged request could only be answered at the app's own ACS URL. */
const HASHES = new Map([
  ["http://www.w3.org/2000/09/xmldsig#rsa-sha1", "sha1"],
  ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha256", "sha256"],
  ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha384", "sha384"],
  ["http://www.w3.org/2001/04/xmldsig-more#rsa-sha512", "sha512"],
]);
/** The enveloped signature, and a canonicalization. Each is a pass over the document. */
const MAX_TRANSFORMS = 2;

type Check = (certificate: string) => boolean;

function invalid(why: string): ApiError {
  return new ApiError(SAML_APP_CAUSES.saml_signature_invalid, `the request's signature is not valid: ${why}`, {
    status: 400,
    explanation: "app_setup",
  });
}

/** SAML bindings §3.4.4.1: it covers these parameters in this order, encoded just as they came. */
function queryCheck(http: HttpRequest, params: Params): Check | undefined {
  const signature = params.get("Signature");
  if (!signature) return undefined;
  const hash = HASHES.get(params.get("SigAlg") ?? "");
  if (!hash) throw invalid("SigAlg must be RSA with SHA-1, SHA-256, SHA-384 or SHA-512");
  const pairs = http.url.slice(http.url.indexOf("?") + 1).split("&");
  const covered = ["SAMLRequest", "RelayState", "SigAlg"]
    .filter((name) => params.all(name).length > 0)
    .map((name) => pairs.find((pair) => pair.startsWith(`${name}=`)) ?? name);
  return (certificate) =>
    verify(hash, Buffer.from(covered.join("&")), certificate, decodeBase64(signature) ?? Buffer.alloc(0));
}

/** It must be of the root, which is what has been read. The library refuses a document with that ID twice. */
async function documentCheck({ xml, root, id }: AuthnRequest): Promise<Check | undefined> {
  const [signature, second] = descendants(root, NS.signature, "Signature");
  if (!signature) return undefined;
  const references = children(child(signature, NS.signature, "SignedInfo"), NS.signature, "Reference");
  const isOfRoot =
    signature.parentNode === root && references.length === 1 && attribute(references[0], "URI") === `#${id}`;
  if (second || !isOfRoot || descendants(signature, "*", "Transform").length > MAX_TRANSFORMS)
    throw invalid("there must be one enveloped signature, of the whole request");

  const { SignedXml } = await import("xml-crypto");
  return (certificate) => {
    const signed = new SignedXml({ publicCert: certificate, getCertFromKeyInfo: () => null });
    signed.loadSignature(signature);
    return signed.checkSignature(xml);
  };
}

function passes(check: Check, certificate: string): boolean {
  try {
    return check(readCertificate(certificate)?.pem ?? "");
  } catch {
    return false;
  }
}

/** A signature is checked whenever the app has a certificate to check it by. Gives whether one has passed. */
export async function checkRequestSignature(
  http: HttpRequest,
  params: Params,
  request: AuthnRequest,
  { certificates, require_signed_requests }: SamlSettings,
): Promise<boolean> {
  if (certificates.length === 0) return false;
  const check = (http.method === "POST" ? undefined : queryCheck(http, params)) ?? (await documentCheck(request));
  if (check && !certificates.some((certificate) => passes(check, certificate)))
    throw invalid("it fits none of the app's certificates");
  if (!check && require_signed_requests) {
    throw new ApiError(SAML_APP_CAUSES.saml_signature_missing, "the request is not signed", {
      status: 400,
      explanation: "app_setup",
    });
  }
  return check !== undefined;
}
