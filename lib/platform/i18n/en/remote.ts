export const remote = {
  qr: {
    offer: "Sign in with a QR code",
    title: "Sign in with your phone",
    alt: "QR code to scan with your phone",
    pending: "Point your phone’s camera at the code. You need no app.",
    scanned: "Pick this number on your phone.",
    approved: "Approved. Signing you in…",
    denied: "The sign-in was denied on the phone.",
    expired: "This code has expired.",
    failed: "That did not work. Check your connection and try again.",
    refused: "This sign-in cannot be used. The app’s developer can see why.",
    renew: "Get a new code",
    open: "Open it on this device",
    noScript: "Signing in with a QR code needs JavaScript.",
  },
  activate: {
    title: "Connect a device",
    enter: "Enter the code that your device shows.",
    check: "Check that your device shows this code.",
    code: "Code",
  },
  remote: {
    title: "Sign in to {app} on another device?",
    asker: "The device that is asking",
    pick: "Pick the number on its screen",
    shows: "Its screen should show",
    warning:
      "Allow this only if you started it yourself, on a device in front of you. If someone sent you the code, deny it.",
    cli: "It gets a key that can see and change all your apps, until you run logi logout.",
    approved: { title: "The other device is signing in", body: "Go back to it. You can close this page." },
    denied: { title: "Sign-in denied", body: "The other device was not signed in. You can close this page." },
    mismatch: {
      title: "That was not the number",
      body: "To be safe, the sign-in was denied. If it was yours, start it again on the other device.",
    },
  },
};
