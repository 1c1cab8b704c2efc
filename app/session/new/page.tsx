import { redirect } from "next/navigation";
import { EmailInput, PasswordInput } from "@/components/signin/fields";
import { HostedCard } from "@/components/signin/hosted-card";
import { Button } from "@/components/ui/button";
import { PostForm } from "@/components/ui/post-form";
import { findSession } from "@/lib/accounts/sessions";
import { config } from "@/lib/platform/config/config";
import { destinationOf } from "@/lib/signin/journey";
import { continueRequest, hostedPage } from "@/lib/web/hosted-page";

export default hostedPage(async (hosted) => {
  const { t, journey, visit, typed, link, problem } = hosted;
  const { request, query } = journey;
  if (journey.isOver) continueRequest(journey);
  if (!request && query.return_to && !typed.email && (await findSession(visit))) redirect(destinationOf(journey));

  const hasEmail = Boolean(typed.email ?? request?.loginHint) && !problem("email");
  const forgot = (
    <a href={link("/password/forgot")} className="link">
      {t("signIn.forgot")}
    </a>
  );
  const footer = config().signupOpen && (
    <>
      {t("signIn.noAccount")}{" "}
      <a href={link("/signup")} className="link">
        {t("signIn.signUp")}
      </a>
    </>
  );
  return (
    <HostedCard
      hosted={hosted}
      title={t("signIn.title")}
      subtitle={request ? t("common.continueTo", { app: request.app.name }) : t("signIn.subtitle")}
      footer={footer}
    >
      <PostForm action="/session" hidden={query}>
        <EmailInput hosted={hosted} autoFocus={!hasEmail} />
        <PasswordInput hosted={hosted} autoFocus={hasEmail} aside={forgot} />
        <Button wide>{t("signIn.submit")}</Button>
      </PostForm>
    </HostedCard>
  );
});
