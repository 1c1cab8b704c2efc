/** Chromium's own test authenticator. Left to itself it would also answer the autofill request, which no person does. */
export async function virtualAuthenticator(page, { autofill = false } = {}) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send("WebAuthn.enable");
  const { authenticatorId } = await cdp.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  if (!autofill)
    await page.addInitScript(() => (PublicKeyCredential.isConditionalMediationAvailable = async () => false));
  return {
    setVerifies: (isUserVerified) => cdp.send("WebAuthn.setUserVerified", { authenticatorId, isUserVerified }),
    credentials: async () => (await cdp.send("WebAuthn.getCredentials", { authenticatorId })).credentials,
  };
}
