import { NewAccountInputs } from "@/components/signin/fields";
import { BackToSignIn, HostedCard } from "@/components/signin/hosted-card";
import { Button } from "@/components/ui/button";
import { PostForm } from "@/components/ui/post-form";
import { config } from "@/lib/platform/config/config";
import { continueRequest, hostedPage } from "@/lib/web/hosted-page";

export default hostedPage((hosted) => {
  const { t, journey, link } = hosted;
  if (journey.isOver) continueRequest(journey);
  if (!config().signupOpen) {
    return (
      <HostedCard
        hosted={{ ...hosted, problem: () => undefined }}
        title={t("signUp.closedTitle")}
        subtitle={t("problems.signup_closed")}
        footer={<BackToSignIn hosted={hosted} />}
      />
    );
  }
  const footer = (
    <>
      {t("signUp.haveAccount")}{" "}
      <a href={link("/session/new")} className="link">
        {t("signIn.submit")}
      </a>
    </>
  );
  return (
    <HostedCard
      hosted={hosted}
      title={t("signUp.title")}
      subtitle={journey.request ? t("common.continueTo", { app: journey.request.app.name }) : t("signUp.subtitle")}
      footer={footer}
    >
      <PostForm action="/signup/submit" hidden={journey.query}>
        <NewAccountInputs hosted={hosted} />
        <Button wide>{t("signUp.submit")}</Button>
      </PostForm>
    </HostedCard>
  );
});
