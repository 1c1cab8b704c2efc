import { redirect } from "next/navigation";
import { SignInCard } from "@/components/signin/sign-in-card";
import { findSession } from "@/lib/accounts/sessions";
import { config } from "@/lib/platform/config/config";
import { destinationOf } from "@/lib/signin/journey";
import { continueRequest, hostedPage } from "@/lib/web/hosted-page";

export default hostedPage(async (hosted) => {
  const { t, journey, visit, typed, query } = hosted;
  if (journey.isOver) continueRequest(journey);
  const session = !journey.request && journey.query.return_to ? await findSession(visit) : undefined;
  const isStepUp = query.all("prompt").includes("login");
  if (session && !isStepUp && !typed.email) redirect(destinationOf(journey));
  return (
    <SignInCard
      hosted={session ? { ...hosted, loginHint: session.user.email ?? undefined } : hosted}
      signupOpen={config().signupOpen && !session}
      reason={session && t("signIn.again")}
      hidden={journey.query}
    />
  );
});
