import { Mail } from "lucide-react";
import { CodeField } from "@/components/signin/code-field";
import { Emblem } from "@/components/signin/emblem";
import { BackToSignIn, HostedCard } from "@/components/signin/hosted-card";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { PostForm } from "@/components/ui/post-form";
import { config } from "@/lib/platform/config/config";
import { codeTicket } from "@/lib/signin/code-sign-in";
import { hostedPage, startOver } from "@/lib/web/hosted-page";

export default hostedPage((hosted) => {
  const { t, journey, query, problem, typed } = hosted;
  const token = query.get("token");
  const asked = codeTicket.read(token);
  if (!asked) startOver(journey);
  return (
    <HostedCard
      hosted={hosted}
      emblem={<Emblem icon={Mail} tone="accent" />}
      title={t("sent.title")}
      subtitle={t("code.subtitle", { email: asked.email })}
      footer={<BackToSignIn hosted={hosted} />}
    >
      {typed.resent && <Notice tone="good">{t("code.resent")}</Notice>}
      {config().localMode && !config().smtpUrl && <Notice tone="accent">{t("code.localMail")}</Notice>}
      <PostForm action="/session/code/submit" hidden={{ ...journey.query, token }}>
        <CodeField label={t("code.label")} error={problem("code")} />
        <div className="grid gap-2.5">
          <Button wide>{t("code.submit")}</Button>
          <Button wide variant="quiet" formAction="/session/code/resend/submit">
            {t("code.resend")}
          </Button>
        </div>
      </PostForm>
    </HostedCard>
  );
});
