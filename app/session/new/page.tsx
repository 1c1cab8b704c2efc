import { redirect } from "next/navigation";
import { SignInCard } from "@/components/signin/sign-in-card";
import { PostForm } from "@/components/ui/post-form";
import { findSession } from "@/lib/accounts/sessions";
import { rulesOf } from "@/lib/apps/sign-in-rules";
import { config } from "@/lib/platform/config/config";
import { usedAcceptedMethod } from "@/lib/signin/factor-step";
import { destinationOf } from "@/lib/signin/journey";
import { waysOf } from "@/lib/signin/server-ways";
import { findWaitingIdentity } from "@/lib/signin/upstream/waiting-identity";
import { continueRequest, hostedPage } from "@/lib/web/hosted-page";

export default hostedPage(async (hosted) => {
  const { t, journey, visit, query } = hosted;
  const { request, directoryId } = journey;
  if (journey.isOver) continueRequest(journey);
  const [session, ways] = await Promise.all([findSession(visit, directoryId), waysOf(journey)]);
  const card = { hosted, ways, signupOpen: config().signupOpen, hidden: journey.query };
  const knownAs = (email?: string | null): typeof card => ({
    ...card,
    hosted: { ...hosted, loginHint: email ?? undefined },
    signupOpen: false,
  });

  const waiting = findWaitingIdentity(visit, directoryId);
  if (waiting?.ownerId) {
    const providers = ways.providers.filter(({ id }) => id !== waiting.provider);
    // Where the app takes nothing but that provider, the account's own ways are still needed to prove it.
    const ownWays = ways.password || ways.code ? { ...ways, providers } : { ...ways, providers, code: true };
    const reason = t("ways.connectFirst", { email: waiting.email ?? "", provider: waiting.providerName });
    const wayOut = (
      <PostForm action="/auth/forget/submit" hidden={journey.query}>
        <button className="link cursor-pointer justify-self-center">{t("ways.otherAccount")}</button>
      </PostForm>
    );
    return <SignInCard {...knownAs(waiting.email)} ways={ownWays} reason={reason} wayOut={wayOut} />;
  }
  if (session && request && !usedAcceptedMethod(rulesOf(request.app), session)) {
    const wayOut = ways.passkeyOnly && (
      <a href={hosted.link("/mfa-setup")} className="link">
        {t("ways.newPasskey")}
      </a>
    );
    return (
      <SignInCard
        {...knownAs(session.user.email)}
        reason={t("ways.other", { app: request.app.name })}
        wayOut={wayOut}
      />
    );
  }
  if (session && (journey.query.setup ?? (!request && journey.query.return_to))) {
    if (!query.all("prompt").includes("login") && !query.all("form")[0]) redirect(destinationOf(journey, directoryId));
    return <SignInCard {...knownAs(session.user.email)} reason={t("signIn.again")} />;
  }
  return <SignInCard {...card} />;
});
