import * as client from "openid-client";

/** openid-client as it comes, but for plain http on loopback. It also checks ID token signatures. */
export function discover(issuer, clientId, authentication) {
  const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks];
  return client.discovery(new URL(issuer), clientId, undefined, authentication, { execute });
}

export async function beginSignIn(config, parameters) {
  const checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const url = client.buildAuthorizationUrl(config, {
    scope: "openid profile email",
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    ...parameters,
  });
  return {
    url: url.href,
    finish: (callback, more) => client.authorizationCodeGrant(config, callback, { ...checks, ...more }),
  };
}
