import { samlOf } from "../apps/saml/settings";
import { hasScope } from "../apps/scopes";
import type { Diagnoses, Diagnosis, Failure } from "./diagnosis";
import { differenceOf, nameDifference, nearestUri } from "./uri-difference";

// Anyone can send a SAML request, so nothing here changes by one click whom an app is or where its assertions go.

function resolved(summary: string): Diagnosis {
  return { summary, advice: "It is now. Try again.", resolved: true };
}

function unknownEntity({ app, details: { entity_id: received = "" } }: Failure): Diagnosis {
  const registered = samlOf(app)?.entity_id ?? "";
  if (received === registered) return resolved("The entity ID was not the app's at the time.");
  const areUrls = URL.canParse(received) && URL.canParse(registered);
  return {
    summary: `The request's Issuer is not the app's entity ID.${areUrls ? ` They differ in ${nameDifference(received, registered)}.` : ""}`,
    advice:
      "Make the service send the registered one, or change it under Settings if the request was really yours. They must be the same, character for character.",
    difference: { ...differenceOf(received, registered), expectedIs: "registered" },
  };
}

function unregisteredAcs({ app, details: { acs_url: url = "" } }: Failure): Diagnosis {
  const registered = samlOf(app)?.acs_urls ?? [];
  if (registered.includes(url)) return resolved("The ACS URL was not registered at the time.");
  const nearest = nearestUri(url, registered) ?? "";
  return {
    summary: `The ACS URL is not registered. It differs from the nearest registered one in ${nameDifference(url, nearest)}.`,
    advice:
      "Make the service send the registered URL: behind a proxy it often has the wrong scheme or host. Or add this one under Settings if it is really yours: anyone can send such a request.",
    difference: { ...differenceOf(url, nearest), expectedIs: "registered" },
  };
}

function noEmail({ app }: Failure): Diagnosis {
  if (hasScope(app.allowedScopes, "email")) {
    return {
      summary: "The NameID was to be the email address, and the app could not be given one at the time.",
      advice: "The app has the scope email now. Have the person try again; they need a verified address.",
    };
  }
  return {
    summary: "The service asked for the email address as NameID, and the app lacks the scope email.",
    advice: "Allow that scope under Attributes, or set the NameID to Persistent under Settings.",
  };
}

export const SAML_DIAGNOSES: Diagnoses = {
  saml_entity_unknown: unknownEntity,
  saml_acs_unregistered: unregisteredAcs,
  saml_acs_index_unknown: ({ details }) => ({
    summary: `The request named its ACS URL by the index ${details.acs_index}, which the app does not have.`,
    advice: "Read the service's metadata again under Settings: it has the indexes. Without any, the URLs count from 0.",
  }),
  saml_destination: ({ details }) => ({
    summary: details.destination
      ? `The request was addressed to ${details.destination}, which is not logi's SSO URL.`
      : "The request is signed and has no Destination. A signed request must have logi's SSO URL there.",
    advice: "Give the service the SSO URL from the app's Overview, or logi's metadata.",
  }),
  saml_signature_missing: ({ app }) =>
    samlOf(app)?.require_signed_requests
      ? {
          summary: "The app requires signed requests, and this one had no signature.",
          advice: "Turn on request signing in the service, or stop requiring it under Settings.",
        }
      : { summary: "The request had no signature.", advice: "None is required now. Try again.", resolved: true },
  saml_signature_invalid: () => ({
    summary: "The request was signed, and the signature did not pass.",
    advice:
      "If the service has a new key, read its metadata again under Settings. Otherwise look for a proxy that encodes the query anew, which breaks a signature in it.",
  }),
  saml_name_id_unsupported: ({ details }) => ({
    summary: `The service asked for a NameID of the format ${details.name_id_policy}, which logi does not make.`,
    advice:
      "Have it ask for persistent or emailAddress. Or choose the NameID under Settings, which outranks a request.",
  }),
  saml_name_id_no_email: noEmail,
  app_is_saml: () => ({
    summary: "An OAuth request named this app, which speaks SAML and gets no tokens.",
    advice: "Have the service send a SAML request to the SSO URL. For OpenID Connect, create another app.",
  }),
};
