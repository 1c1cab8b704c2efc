export const members = {
  refused: {
    disabled: {
      title: "You cannot use {app}",
      body: "Its owner has disabled your account there. Ask them if this is a mistake.",
    },
    session_over: { title: "Your session has ended", body: "Go back to {app} and sign in from there." },
    email_not_verified: { title: "Verify your email first", body: "{app} needs a verified email address." },
    domain: { title: "{app} is not open to this email", body: "It takes only addresses at {domains}." },
    role: {
      title: "You have no access to {app} yet",
      body: "It is for people with certain roles. Its owner can now see you and give you one.",
    },
    membership_pending: {
      title: "Waiting for approval",
      body: "The owner of {app} has to approve you. We will email you when they have.",
    },
    account: {
      title: "This account cannot be used there",
      body: "{app} asked for another account, or for a developer’s.",
    },
    send: "Send a verification link",
    sent: "A link is on its way. Open it, then try again.",
    retry: "Try again",
  },
  confirm: {
    body: "Go on only if you made an account with {email} yourself.",
    doneTitle: "Your email is verified",
    doneBody: "You can close this page and go back to the app.",
    dead: "It has expired, was replaced by a newer one, or the address is verified already.",
  },
  securekey: { overTitle: "Your session has ended", overBody: "Reload the page that led here to go on." },
};
